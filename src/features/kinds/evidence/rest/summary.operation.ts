import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../../api/rest/operation.js';
import { parameters, parts } from '../../../../api/shapes/parameters-resource.js';
import { partsOf } from '../../../../api/shapes/shape.js';
import { ResourceBodies } from '../../../../core/artifacts/resource-bodies.js';
import { referenceTo } from '../../../../core/artifacts/stored-resource.js';
import type { JsonObject } from '../../../../fhir/json.js';
import { LinkedVariables, type LinkedVariable } from '../linked-variables.js';
import { summaryOf } from '../summary.js';
import { EvidenceSummary } from '../summary.shape.js';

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

const partsOfTarget = (variable: LinkedVariable | undefined): JsonObject[] => [
  ...parts('resolved', 'Boolean', variable !== undefined),
  ...parts('title', 'String', variable?.title),
  ...parts('description', 'String', variable?.description),
  ...parts('storedAt', 'String', variable?.stored && referenceTo(variable.stored)),
];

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
    const partsByLink = new Map<object, JsonObject[]>(
      links.map((link, index) => [link, partsOfTarget(resolved[index])]),
    );
    return {
      body: parameters(
        partsOf(EvidenceSummary, summarized, (value) => partsByLink.get(value) ?? []),
      ),
    };
  }
}
