import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import type { Caveat } from '../../core/binding/bindings.js';
import type { Edge } from '../../core/binding/graph/edge.js';
import { isRelative, readTarget } from '../../core/binding/graph/targets.js';
import { pathOf, visitElements } from '../../fhir/elements.js';
import { asObject, type Json, type JsonObject, type Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';

/** What a member of a family is about to become. */
export interface NewIdentity {
  id: string;
  url: string | null;
  version: string;
}

/** An edge, and as much of what it is bound to as moving it needs. */
type BoundEdge = Edge & {
  artifact?: Pick<StoredResource, 'key' | 'url' | 'type'> | undefined;
  caveat?: Pick<Caveat, 'rule'> | undefined;
};

const VERSION_BESIDE: Record<string, string | undefined> = {
  source: 'sourceVersion',
  target: 'targetVersion',
};

function repoint(
  holder: JsonObject,
  key: string,
  index: number | undefined,
  edge: BoundEdge,
  to: NewIdentity,
  pinBare: boolean,
): void {
  const values = index === undefined ? holder : (holder[key] as unknown as JsonObject);
  const slot = index ?? key;
  const written = values[slot] as string;
  const { url, version, fragment } = readTarget(written);
  const isStale = edge.caveat?.rule === 'stale-entry';
  const isByUrl = isStale || (url === edge.artifact?.url && !isRelative(url));
  const hasVersionBeside = version === undefined && edge.target !== written;
  if (hasVersionBeside) holder[VERSION_BESIDE[key] ?? 'version'] = to.version;

  const isPinned =
    version !== undefined || (pinBare && isByUrl && edge.form === 'canonical' && !hasVersionBeside);
  const address =
    isByUrl && edge.form !== 'reference'
      ? (to.url ?? url)
      : `${edge.artifact?.type ?? ''}/${to.id}`;
  if (!isPinned && !pinBare) return;
  values[slot] =
    address + (isPinned ? `|${to.version}` : '') + (fragment === undefined ? '' : `#${fragment}`);
}

/** Points a member's references to other members at what those become. It changes `resource`. */
export function retarget(
  resource: Resource,
  fhir: FhirRelease,
  edges: readonly BoundEdge[],
  identities: ReadonlyMap<number, NewIdentity>,
  pinBare: boolean,
): void {
  const movable = edges.filter(
    ({ followed, form, cql }) => followed && form !== 'contained' && cql === undefined,
  );
  const byPath = new Map(movable.map((edge) => [edge.path, edge]));
  visitElements(resource, fhir, (element) => {
    if (typeof element.value !== 'string' && element.type !== 'Reference') return;
    const edge = byPath.get(pathOf(element));
    const to = identities.get(edge?.artifact?.key ?? -1);
    if (edge === undefined || to === undefined) return;
    const objectOf = (value: Json | undefined) => asObject(value) ?? {};
    if (element.type === 'Reference')
      repoint(objectOf(element.value), 'reference', undefined, edge, to, pinBare);
    else repoint(objectOf(element.parent?.value), element.key, element.index, edge, to, pinBare);
  });
}
