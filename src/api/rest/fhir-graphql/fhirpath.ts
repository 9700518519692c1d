import { BadParameter, Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { stringifyJson } from '../../../fhir/json.js';
import { runSandboxed, SandboxFailure } from '../../../fhir/sandbox/sandbox.js';
import { checkExpression } from '../../../versioning/expression.js';
import { CANONICAL_ELEMENT } from './fields.js';
import { containerOf, resourcesAround, type Node } from './nodes.js';
import type { RunContext } from './run-context.js';
import { evaluateTask } from './sandbox-tasks.js';

const INDEX = '$index';

/** `what` is the start of a sentence. */
export const refusingFailure =
  (what: string) =>
  (error: unknown): never => {
    if (!(error instanceof SandboxFailure)) throw error;
    const cause = error.message.slice(0, 300).replace(/\.$/, '');
    throw error.limit === undefined
      ? new BadParameter(`${what} failed: ${cause}.`)
      : new Refusal('too-large', { code: 'too-costly', message: `${what} was stopped: ${cause}.` });
  };

const refusingFhirPath = (expression: string) =>
  refusingFailure(`The FHIRPath ${quoted(expression)}`);

/** So that a faulty expression is refused whether or not there is anything to try it on. */
export async function demandFhirPath({ request }: RunContext, expression: string): Promise<void> {
  if (expression !== INDEX)
    await checkExpression(expression, request.fhirPathBudget).catch(refusingFhirPath(expression));
}

/** One trip to the sandbox for all the nodes. */
async function resultsOf(
  { fhir, request }: RunContext,
  expression: string,
  nodes: readonly Node[],
) {
  if (nodes.length === 0) return [];
  const asJson = (node: Node | undefined) => {
    const json = stringifyJson(node?.value ?? null);
    request.spendBytes(json.length);
    return json;
  };
  const places = new Map<Node | undefined, number>();
  const placeOf = (resource: Node | undefined) => {
    if (!places.has(resource)) places.set(resource, places.size);
    return places.get(resource) as number;
  };
  const needsResources = /%\W?(resource|rootResource)/.test(expression);
  const items = nodes.map((node) => ({
    type: node.type === CANONICAL_ELEMENT ? 'Element' : node.type,
    json: asJson(node),
    around: needsResources
      ? [resourcesAround(fhir, node)[0], containerOf(fhir, node)].map(placeOf)
      : [],
  }));
  const input = { fhir, expression, items, resources: [...places.keys()].map(asJson) };
  return runSandboxed(evaluateTask, input, request.fhirPathBudget).catch(
    refusingFhirPath(expression),
  );
}

/** Keeps the nodes for which the expression gives anything but nothing or false. */
export async function whereTrue(
  context: RunContext,
  expression: string | undefined,
  lists: Node[][],
): Promise<Node[][]> {
  if (expression === undefined) return lists;
  const results = (await resultsOf(context, expression, lists.flat())).reverse();
  const isTrue = (result: unknown[] = []) =>
    result.length > 1 || (result.length === 1 && result[0] !== false);
  return lists.map((list) => list.filter(() => isTrue(results.pop())));
}

/** What `@slice` appends to the name of each node, in the order of `lists.flat()`. */
export async function suffixesOf(
  context: RunContext,
  path: string,
  lists: Node[][],
): Promise<string[]> {
  if (path === INDEX) return lists.flatMap((list) => list.map((_, index) => `.${index}`));
  return (await resultsOf(context, path, lists.flat())).map((result) => {
    if (result.includes(null))
      throw new BadParameter(`@slice needs a primitive, which ${quoted(path)} does not give.`);
    return result.length === 0 ? '' : `.${result.join()}`;
  });
}
