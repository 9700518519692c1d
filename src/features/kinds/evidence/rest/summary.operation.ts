import { defineOperation, parameters } from '../../../../api/rest/operation.js';
import { ResourceBodies } from '../../../../core/artifacts/resource-bodies.js';
import { LinkedVariables } from '../linked-variables.js';
import { summaryOf } from '../summary.js';
import { summaryParameters } from './summary-parameters.js';

export const summary = defineOperation({
  name: 'summary',
  description:
    "Gives an Evidence's variables, statistics and certainty, in one shape for every FHIR release.",
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  types: ['Evidence'],
  parameters: {},
  returns: 'Parameters',
  uses: { bodies: ResourceBodies, variables: LinkedVariables },
  async run({ caller, target }, { bodies, variables }) {
    const source = await target();
    const summarized = summaryOf(await bodies.resourceOf(source));
    const links = summarized.variables.flatMap(({ observed, intended }) =>
      [observed ?? [], intended ?? []].flat(),
    );
    const resolved = await variables.resolveAll(
      caller,
      links.map((link) => ({ ...link, source })),
    );
    return {
      body: parameters(
        summaryParameters(summarized, new Map(links.map((link, index) => [link, resolved[index]]))),
      ),
    };
  },
});
