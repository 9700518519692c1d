import { Kind, print, separateOperations, visit, type DocumentNode } from 'graphql';
import { RawJson, stringifyJson } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { Sandbox, TimeBudget } from '../../../fhir/sandbox/sandbox.js';
import { oncePer } from '../../../fhir/once-per.js';
import type { Operation } from './document.js';
import { refusingFailure } from './fhirpath.js';
import type { Step } from './planner.js';
import { introspectTask } from './sandbox-tasks.js';

const TIME_LIMIT_MS = 20_000;

// The schema has thousands of types. On a thread of its own, it keeps neither lookups nor FHIRPath waiting.
const sandbox = new Sandbox();

const budgetOf = oncePer<Operation, TimeBudget>(() => new TimeBudget(TIME_LIMIT_MS));

/** A query for the step alone, with the fragments and variables that it uses. */
function queryFor({ definition, fragments }: Operation, { nodes }: Step): string {
  const selectionSet = { kind: Kind.SELECTION_SET, selections: nodes } as const;
  const alone = { ...definition, name: undefined, variableDefinitions: [], selectionSet };
  const whole: DocumentNode = { kind: Kind.DOCUMENT, definitions: [alone, ...fragments.values()] };
  const document = separateOperations(whole)[''] as DocumentNode;
  const used = new Set<string>();
  visit(document, { Variable: ({ name }) => void used.add(name.value) });
  const variableDefinitions = definition.variableDefinitions?.filter(({ variable }) =>
    used.has(variable.name.value),
  );
  return print(visit(document, { OperationDefinition: () => ({ ...alone, variableDefinitions }) }));
}

/** The value of `__schema` or `__type`. `root` is the type that the query starts from. */
export async function introspect(
  fhir: FhirRelease,
  root: string,
  operation: Operation,
  step: Step,
): Promise<RawJson> {
  const [query, variables] = [queryFor(operation, step), stringifyJson(operation.variables)];
  const json = await sandbox
    .run(introspectTask, { fhir, root, query, variables }, budgetOf(operation))
    .catch(refusingFailure('Introspection'));
  return new RawJson(Buffer.from(json));
}
