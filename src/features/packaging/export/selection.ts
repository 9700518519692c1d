import { isArtifact, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { Closure } from '../../../core/binding/dependency.js';
import { baseOf } from '../../../core/binding/graph/targets.js';
import { definitionsOf } from '../../../fhir/definitions.js';
import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { labelOf, type FhirRelease } from '../../../fhir/release.js';
import { parseCanonical } from '../../../versioning/canonical.js';

/** Which members of a closure to hand over. The walk itself is never cut short by it. */
export interface Selection {
  include?: readonly string[] | undefined;
  exclude?: readonly string[] | undefined;
  includeUri?: readonly string[] | undefined;
  excludeUri?: readonly string[] | undefined;
  packageOnly?: boolean | undefined;
}

export interface SelectionContext {
  closure: Closure;
  /** The keys of the StructureDefinitions that define extensions. */
  extensions: ReadonlySet<number>;
  /** The keys of what was imported in one package with the root. */
  companions: ReadonlySet<number>;
}

type Test = (member: StoredResource, surroundings: SelectionContext) => boolean;

const ofTypes =
  (...types: string[]): Test =>
  ({ type }) =>
    types.includes(type);
const isTestDefinition = ({ type }: StoredResource) => type === 'TestScript' || type === 'TestPlan';

/** CRMI's categories. */
const CATEGORIES = new Map<string, Test>([
  ['all', () => true],
  ['artifact', ({ key }, { closure }) => key === closure.members[0]?.key],
  ['canonical', isArtifact],
  ['terminology', ofTypes('CodeSystem', 'ValueSet', 'NamingSystem', 'ConceptMap')],
  [
    'conformance',
    ofTypes('StructureDefinition', 'StructureMap', 'SearchParameter', 'CompartmentDefinition'),
  ],
  [
    'profiles',
    ({ type, key }, { extensions }) => type === 'StructureDefinition' && !extensions.has(key),
  ],
  ['extensions', ({ key }, { extensions }) => extensions.has(key)],
  [
    'knowledge',
    ofTypes('ActivityDefinition', 'Library', 'PlanDefinition', 'Measure', 'Questionnaire'),
  ],
  [
    'tests',
    (member, { closure }) =>
      isTestDefinition(member) ||
      (!isArtifact(member) &&
        closure.dependencies.some(
          ({ source, artifact }) => artifact?.key === member.key && isTestDefinition(source),
        )),
  ],
  ['examples', (member) => !isArtifact(member)],
]);

function testFor(parameter: string, code: string, fhir: FhirRelease): Test {
  const test =
    CATEGORIES.get(code) ?? (definitionsOf(fhir).isResourceType(code) ? ofTypes(code) : undefined);
  if (test !== undefined) return test;
  throw new BadParameter(
    `${parameter} is ${quoted(code)}. Use a resource type of ${labelOf(fhir)}, or one of ${[...CATEGORIES.keys()].join(', ')}.`,
  );
}

const codesIn = (lists: readonly string[] = []): string[] =>
  lists.flatMap((codes) => codes.split(',')).map((code) => code.trim());

/** Test cases are no members of a closure, so they come only when they are asked for by name. */
export const wantsTestCases = ({ include, exclude }: Selection): boolean =>
  codesIn(include).includes('tests') && !codesIn(exclude).includes('tests');

export const wantsAll = ({ include }: Selection): boolean =>
  codesIn(include).length === 0 || codesIn(include).includes('all');

function testForUri(canonical: string): Test {
  const { url, version } = parseCanonical(canonical);
  return (member) => member.url === url && (version ?? member.version) === member.version;
}

/** The root's own guide: what shares its base or its package, and what it owns. */
function ownPackage({ closure, companions }: SelectionContext): Set<number | undefined> {
  const [root] = closure.members;
  const base = baseOf(root?.url ?? null);
  const isBeside = ({ key, url }: StoredResource) =>
    companions.has(key) || (base !== undefined && baseOf(url) === base);
  const own = new Set([root?.key, ...closure.members.filter(isBeside).map(({ key }) => key)]);
  for (const { source, artifact, owned } of closure.dependencies) {
    const isPart = owned || artifact?.url === null;
    if (isPart && own.has(source.key)) own.add(artifact?.key);
  }
  return own;
}

export function select(
  selection: Selection,
  surroundings: SelectionContext,
  fhir: FhirRelease,
): StoredResource[] {
  const [included = [], excluded = []] = (['include', 'exclude'] as const).map((name) => [
    ...codesIn(selection[name]).map((code) => testFor(name, code, fhir)),
    ...(selection[`${name}Uri`] ?? []).map(testForUri),
  ]);
  const own = selection.packageOnly ? ownPackage(surroundings) : undefined;
  return surroundings.closure.members.filter((member) => {
    const holds = (test: Test) => test(member, surroundings);
    return (
      (included.length === 0 || included.some(holds)) &&
      !excluded.some(holds) &&
      (own?.has(member.key) ?? true)
    );
  });
}
