import { sha256 } from '../../../fhir/digest.js';
import { stringifySorted, withoutUndefined } from '../../../fhir/json.js';
import type { StoredResource } from '../../artifacts/stored-resource.js';
import { Bindings, type Binding, type DependencyStatus } from '../bindings.js';

/** What each reference below a release meant when it was released. It never changes. */
export interface Lock {
  digest: string;
  /** It was made by an upgrade, for a release that is older than locks. */
  reconstructed: boolean;
  lockedAt: string;
  references: readonly Binding[];
  bindings: Bindings;
}

/** A revision, as a lock names it to those outside this server. */
export interface LockedTarget {
  type: string;
  id?: string | undefined;
  url?: string | undefined;
  version?: string | undefined;
  revision?: number | undefined;
  digest: string;
}

export interface LockEntry {
  source: LockedTarget;
  element: string;
  reference: string;
  relation: string;
  followed: boolean;
  owned: boolean;
  status: DependencyStatus;
  target?: LockedTarget | undefined;
  warning?: string | undefined;
}

const targetOf = ({ type, id, url, version, revision, digest }: StoredResource): LockedTarget => ({
  type,
  id,
  url: url ?? undefined,
  version: version || undefined,
  revision,
  digest,
});

export function entryOf(binding: Binding): LockEntry {
  const { source, path, target, relation, followed, owned, status, artifact, builtIn } = binding;
  const ofBuiltIn = builtIn && {
    type: 'Library',
    url: builtIn.url,
    version: builtIn.version,
    digest: builtIn.digest,
  };
  return {
    source: targetOf(source),
    element: path,
    reference: target,
    relation,
    followed,
    owned,
    status,
    target: artifact ? targetOf(artifact) : ofBuiltIn,
    warning: binding.caveat?.message,
  };
}

/** Of the entries as JSON with sorted keys, so that a holder of `$lock` can check it. It is stored, so this must never change. */
export const digestOfLock = (references: readonly Binding[]): string =>
  sha256(stringifySorted(withoutUndefined({ entries: references.map(entryOf) as never })));

type StoredBinding = Omit<Binding, 'source' | 'artifact'> & { source: number; artifact?: number };

/** Each revision is written once, and the references give its index. */
interface StoredLock {
  revisions: StoredResource[];
  references: StoredBinding[];
}

// What a query has added to a row is no part of it.
const REVISION_FIELDS: (keyof StoredResource)[] = [
  'key',
  'fhir',
  'type',
  'id',
  'url',
  'version',
  'status',
  'name',
  'title',
  'publisher',
  'date',
  'algorithm',
  'rank',
  'revision',
  'digest',
  'size',
  'deleted',
  'origin',
  'lastUpdated',
  'lastEditor',
];

export function serializeLock(references: readonly Binding[]): string {
  const indexes = new Map<string, number>();
  const revisions: object[] = [];
  function indexOf(resource: StoredResource): number {
    const name = `${resource.key} ${resource.revision}`;
    if (!indexes.has(name)) {
      indexes.set(name, revisions.length);
      revisions.push(Object.fromEntries(REVISION_FIELDS.map((field) => [field, resource[field]])));
    }
    return indexes.get(name) as number;
  }
  const stored = references.map((binding): StoredBinding => {
    const { path, target, form, relation, followed, owned, cql } = binding;
    const { status, builtIn, position, pinned, caveat } = binding;
    return {
      source: indexOf(binding.source),
      ...{ path, target, form, relation, followed, owned, cql },
      ...{ status, builtIn, position, pinned, caveat },
      artifact: binding.artifact && indexOf(binding.artifact),
    };
  });
  return JSON.stringify({ revisions, references: stored });
}

export function parseLock(text: string): Pick<Lock, 'references' | 'bindings'> {
  const stored = JSON.parse(text) as StoredLock;
  const references = stored.references.map((binding): Binding => ({
    ...binding,
    source: stored.revisions[binding.source] as StoredResource,
    artifact: stored.revisions[binding.artifact ?? -1],
  }));
  return { references, bindings: new Bindings(references) };
}
