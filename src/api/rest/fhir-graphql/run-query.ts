import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { BadParameter } from '../../../fhir/errors.js';
import type { JsonObject } from '../../../fhir/json.js';
import { demandWithinCost } from '../../graphql/limits.js';
import type { GraphqlRequest } from '../../graphql/request.js';
import { Misfit } from './arguments.js';
import { locatedAt, readOperation } from './document.js';
import { Executor } from './executor.js';
import { demandFhirPath } from './fhirpath.js';
import { QUERY } from './fields.js';
import { objectOf } from './output.js';
import { Planner } from './planner.js';
import { nodeOf, type RunContext } from './run-context.js';

/** The `data` of a query on the base, or on one resource. */
export async function runQuery(
  context: RunContext,
  request: GraphqlRequest,
  focus: StoredResource | undefined,
): Promise<JsonObject> {
  const { fhir, settings } = context;
  const operation = readOperation(request, settings);
  try {
    const planner = new Planner(fhir, operation, settings);
    const plan = planner.plan(focus?.type ?? QUERY, [operation.definition.selectionSet]);
    demandWithinCost(plan.cost, settings);
    for (const [expression, node] of planner.expressions) {
      await demandFhirPath(context, expression).catch((error: unknown) => {
        throw locatedAt(node, error);
      });
    }
    const root = focus ? await nodeOf(context, focus) : { type: QUERY, value: {} };
    const [outputs = []] = await new Executor(context, operation).select(plan, [root]);
    return objectOf(outputs);
  } catch (error) {
    throw error instanceof Misfit
      ? locatedAt(error.node, new BadParameter(error.explain()))
      : error;
  }
}
