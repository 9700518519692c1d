import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../../api/rest/operation.js';
import { parameters } from '../../../../api/rest/parameters-resource.js';
import { ResourceBodies } from '../../../../core/artifacts/resource-bodies.js';
import { LinkedVariables } from '../linked-variables.js';
import { summaryOf } from '../summary.js';
import { summaryParameters } from './summary-parameters.js';

const SUMMARY = declareOperation({
  name: 'summary',
  description:
    "Gives an Evidence's variables, statistics and certainty, in one shape for every FHIR release.",
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  types: ['Evidence'],
  parameters: {},
  returns: 'Parameters',
});

@Injectable()
export class SummaryOperation {
  constructor(
    private readonly bodies: ResourceBodies,
    private readonly variables: LinkedVariables,
  ) {}

  @FhirOperation(SUMMARY)
  async run({ caller, target }: CallTo<typeof SUMMARY>): Promise<FhirResponse> {
    const source = await target();
    const summarized = summaryOf(await this.bodies.resourceOf(source));
    const links = summarized.variables.flatMap(({ observed, intended }) =>
      [observed ?? [], intended ?? []].flat(),
    );
    const resolved = await this.variables.resolveAll(
      caller,
      links.map((link) => ({ ...link, source })),
    );
    return {
      body: parameters(
        summaryParameters(summarized, new Map(links.map((link, index) => [link, resolved[index]]))),
      ),
    };
  }
}
