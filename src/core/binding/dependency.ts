import { quoted, type Finding } from '../../fhir/finding.js';
import { formatCanonical } from '../../versioning/canonical.js';
import { isReleased } from '../../versioning/status.js';
import { describeResource, type StoredResource } from '../artifacts/stored-resource.js';
import type { BindingScope } from './binding-scope.js';
import type { Binding, Bindings } from './bindings.js';
import { CONFORMS_TO, isByName, isNeeded, type Edge } from './graph/edge.js';
import { VersionCheckFailed } from './matching/version-rules.js';

/** An edge, and what it leads to for one caller at this moment. */
export interface Dependency extends Binding {
  /** What held for it, and holds below it. */
  scope: BindingScope;
  /** What is held and looks like a missing target. It is never followed. */
  nearMisses: StoredResource[];
  /** Why a check parameter refuses it. It then counts as missing. */
  violation?: string | undefined;
}

/** An edge that is to be bound. */
export interface BindingRequest {
  source: StoredResource;
  edge: Edge;
  scope: BindingScope;
  /** What the lock in scope says of it. */
  locked?: Binding | undefined;
}

/** What was found for a question. */
export type Match = Partial<
  Pick<
    Dependency,
    | 'artifact'
    | 'builtIn'
    | 'position'
    | 'pinned'
    | 'caveat'
    | 'violation'
    | 'reason'
    | 'nearMisses'
  >
>;

/** Versions of one url, or revisions of one resource, that are in one closure. */
export interface Conflict {
  url: string;
  artifacts: StoredResource[];
}

/** Everything that a root leads to, in one direction. */
export interface Closure {
  /** The root, then the others by their distance from it, each once. */
  members: StoredResource[];
  /** The edges that were met, those that only cite too. */
  dependencies: Dependency[];
  conflicts: Conflict[];
}

export const isMissing = ({ status, followed }: Dependency): boolean =>
  status === 'missing' && followed;

/** An artifact works without the profiles that it claims to conform to, but not without the rest. */
export const isBlocking = (dependency: Dependency): boolean =>
  isMissing(dependency) && dependency.relation !== CONFORMS_TO;

export const soughtBy = ({ pinned, target }: Binding): string => pinned ?? target;

export const canonicalOf = ({ url, version, type, id }: StoredResource): string =>
  url === null ? `${type}/${id}` : formatCanonical(url, version);

/** The canonical of what it is bound to. */
export const boundCanonicalOf = ({ artifact, builtIn }: Binding): string | undefined =>
  artifact ? canonicalOf(artifact) : builtIn && formatCanonical(builtIn.url, builtIn.version);

/** The published packages that hold what a closure takes as built in, with their versions. */
export const builtInPackagesOf = ({ dependencies }: Closure): Record<string, string> =>
  Object.fromEntries(
    dependencies.flatMap(({ builtIn, followed }) =>
      builtIn && followed ? [[builtIn.packageId, builtIn.packageVersion]] : [],
    ),
  );

/** Retiring makes a revision too, but not one that differs. */
const editionOf = (resource: StoredResource): string =>
  isReleased(resource) ? String(resource.key) : `${resource.key} ${resource.digest}`;

export function conflictsAmong(reached: readonly StoredResource[]): Conflict[] {
  const byUrl = new Map<string, Map<string, StoredResource>>();
  for (const member of reached) {
    const url = member.url ?? canonicalOf(member);
    const editions = byUrl.get(url) ?? new Map<string, StoredResource>();
    if (!editions.has(editionOf(member))) byUrl.set(url, editions.set(editionOf(member), member));
  }
  return [...byUrl]
    .filter(([, editions]) => editions.size > 1)
    .map(([url, editions]) => ({
      url,
      artifacts: [...editions.values()].sort((a, b) => b.rank - a.rank),
    }));
}

/** What some members of a closure cannot do without, at any depth. */
export const neededBelow = (
  members: StoredResource | readonly StoredResource[],
  bindings: Bindings<Dependency>,
): Dependency[] => bindings.below(members, isNeeded).filter(isNeeded);

/** Without what CQL names where its Library lists the same, which says nothing more. */
export function withoutRepeatsInCql(dependencies: readonly Dependency[]): Dependency[] {
  const meaningOf = (it: Dependency) => `${it.source.key} ${boundCanonicalOf(it) ?? soughtBy(it)}`;
  const listed = new Set(dependencies.filter((it) => it.followed && !it.cql).map(meaningOf));
  return dependencies.filter((it) => !it.cql || it.caveat || !listed.has(meaningOf(it)));
}

function howNeeded(edge: Edge): string {
  if (edge.relation === CONFORMS_TO) return 'claims it as a profile';
  if (isByName(edge)) return edge.form === 'model' ? 'uses that model' : 'includes that CQL';
  return edge.cql ? `needs it as ${quoted(edge.cql.name)}` : 'needs it';
}

/** One for each missing target, however many edges lead to it. */
export function missingByTarget(dependencies: readonly Dependency[]): Dependency[] {
  const byTarget = new Map<string, Dependency>();
  for (const dependency of dependencies.filter(isMissing)) {
    const known = byTarget.get(soughtBy(dependency));
    // CQL has a name for it, where a list has only its url.
    const saysMore =
      known && isBlocking(dependency) && (!isBlocking(known) || (dependency.cql && !known.cql));
    if (known === undefined || saysMore) byTarget.set(soughtBy(dependency), dependency);
  }
  return [...byTarget.values()];
}

export function describeMissing(dependency: Dependency): string {
  const { source, nearMisses, violation, reason } = dependency;
  const held = nearMisses.map(canonicalOf).join(', ');
  return (
    `${violation ?? `${soughtBy(dependency)} is missing.`} ${describeResource(source)} ${howNeeded(dependency)}.` +
    (reason ? ` ${reason}` : held && ` Held, but not used in its place: ${held}.`)
  );
}

export const missingFindings = (dependencies: readonly Dependency[]): Finding[] =>
  missingByTarget(dependencies).map((dependency) => ({
    severity: isBlocking(dependency) ? 'warning' : 'information',
    code: 'not-found',
    rule: 'missing-dependency',
    path: dependency.path,
    message: describeMissing(dependency),
  }));

/** One for each thing that is said, however many edges it is said of. */
export function caveatFindings(dependencies: readonly Binding[]): Finding[] {
  const findings = new Map<string, Finding>();
  for (const { caveat, source, path, followed } of dependencies) {
    if (caveat === undefined || !followed || findings.has(caveat.message)) continue;
    findings.set(caveat.message, {
      severity: 'warning',
      code: 'informational',
      rule: caveat.rule,
      path,
      message: `In ${describeResource(source)}: ${caveat.message}`,
    });
  }
  return [...findings.values()];
}

export const conflictFindings = (conflicts: readonly Conflict[]): Finding[] =>
  conflicts.map(({ url, artifacts }) => {
    const isOneResource = artifacts.every(({ key }) => key === artifacts[0]?.key);
    const editions = isOneResource
      ? `revisions, of which the package holds the nearest: ${artifacts.map(({ revision }) => revision).join(', ')}`
      : `versions: ${artifacts.map(({ version }) => version || '(no version)').join(', ')}`;
    return {
      severity: 'warning',
      code: 'multiple-matches',
      rule: 'version-conflict',
      message: `${url} is needed in ${artifacts.length} ${editions}.`,
    };
  });

/** All that whoever takes a closure should know of it. */
export const findingsOfClosure = ({ dependencies, conflicts }: Closure): Finding[] => [
  ...missingFindings(dependencies),
  ...conflictFindings(conflicts),
  ...caveatFindings(dependencies),
];

export function demandChecksMet({ dependencies }: Closure): void {
  const messages = dependencies.flatMap(({ violation, source, path }) =>
    violation === undefined
      ? []
      : `${violation} It is named at ${path} of ${describeResource(source)}.`,
  );
  if (messages.length > 0) throw new VersionCheckFailed(messages);
}
