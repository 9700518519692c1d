// Two things that a reference means only in the light of the CQL around it.
import { groupedBy } from '../../fhir/grouping.js';
import { formatCanonical } from '../../versioning/canonical.js';
import { isReleased, withoutDraftSuffix } from '../../versioning/status.js';
import { Bindings, type Binding } from './bindings.js';
import { boundCanonicalOf, type Dependency, type BindingRequest } from './dependency.js';
import { isByName, isNeeded } from './graph/edge.js';
import { readTarget, typeNamedBy } from './graph/targets.js';

/** One compilation holds one version of a model, so a line that names none follows those that do. */
export const followsOtherModels = ({ edge, scope }: BindingRequest): boolean =>
  edge.form === 'model' && edge.cql?.version === undefined && !scope.lock;

/** The includes and models in a closure, which can be followed in both directions. */
export class CqlLinks<Item extends Binding> {
  private readonly lines: Bindings<Item>;
  private readonly includers: ReadonlyMap<number | undefined, Item[]>;

  constructor(closure: readonly Item[]) {
    const links = closure.filter(isByName);
    this.lines = new Bindings(links);
    this.includers = groupedBy(
      links.filter(({ form }) => form === 'include'),
      ({ artifact }) => artifact?.key,
    );
  }

  /** The nearest line that names a version of the same model, in CQL that is compiled with the source. */
  modelToFollow({ source, edge }: BindingRequest): Item | undefined {
    const reached = new Set([source.key]);
    for (const key of reached) {
      const own = this.lines.of({ key });
      const found = own.find(
        ({ form, cql }) => form === 'model' && cql?.name === edge.cql?.name && cql?.version,
      );
      if (found !== undefined) return found;
      for (const { artifact } of own) if (artifact) reached.add(artifact.key);
      for (const link of this.includers.get(key) ?? []) reached.add(link.source.key);
    }
    return undefined;
  }
}

/** An entry in a list of related artifacts that leads to no Library, or to a draft that it does not single out. */
export function mayBeStale(entry: Dependency): boolean {
  const { form, path, target, artifact, owned, scope, violation, pinned } = entry;
  if (form !== 'canonical' || !isNeeded(entry) || scope.lock || violation) return false;
  if (!/relatedArtifact/i.test(path) || typeNamedBy(target) !== 'Library') return false;
  if (artifact === undefined) return entry.status === 'missing';
  const isMoving = owned || scope.moving?.get(artifact.url ?? '')?.key === artifact.key;
  return !isReleased(artifact) && !isMoving && !readTarget(pinned ?? target).version;
}

/** The last steps of a canonical by which a list may name what a line binds. */
function listingsOf({ form, cql, artifact, builtIn }: Binding): string[] {
  const { name = '', version: named } = cql ?? {};
  const names = form === 'model' ? [name, `${name}-ModelInfo`, `${name}ModelInfo`] : [name];
  const bound = named ?? withoutDraftSuffix((artifact ?? builtIn)?.version ?? '');
  return names.flatMap((it) => [it, `${it}|${bound}`]);
}

function listingIn(target: string): string {
  const { url, version } = readTarget(target);
  return formatCanonical(url.slice(url.lastIndexOf('/') + 1), version);
}

/**
 * Real Libraries list what their CQL includes under a base that it had once, and a model under a
 * url of their own. Such an entry means what the CQL binds.
 */
export function withStaleEntriesBound(closure: readonly Dependency[]): Dependency[] {
  const lines = closure.filter((it) => isByName(it) && (it.artifact ?? it.builtIn));
  const listed = groupedBy(
    lines.flatMap((line) => listingsOf(line).map((listing) => ({ line, listing }))),
    ({ listing }) => listing,
  );
  return closure.map((entry) => {
    if (lines.length === 0 || !mayBeStale(entry)) return entry;
    const same = (listed.get(listingIn(entry.target)) ?? []).map((it) => it.line);
    const line = same.find(({ source }) => source.key === entry.source.key) ?? same[0];
    const isDraftMeant = (draft: { key: number }) =>
      same.some(({ artifact }) => artifact?.key === draft.key) ||
      (line?.artifact !== undefined && !isReleased(line.artifact));
    if (line === undefined || (entry.artifact && isDraftMeant(entry.artifact))) return entry;
    const { artifact, builtIn, status, scope } = line;
    const message = `The entry ${entry.target} is stale, and is taken to mean ${boundCanonicalOf(line) ?? ''}, which the CQL binds. On a draft, $compile with store=true renews the list.`;
    const caveat = { rule: 'stale-entry', message } as const;
    const cleared = { owned: false, pinned: undefined, nearMisses: [] };
    return { ...entry, ...cleared, artifact, builtIn, status, scope, caveat };
  });
}
