import { referenceTo, type StoredResource } from '../../core/artifacts/stored-resource.js';
import type { Bindings } from '../../core/binding/bindings.js';

export interface ClosureMember {
  resource: StoredResource;
  /** Set if something refers to it by its id. */
  reference: string | undefined;
}

/** What a package of a release holds beside the release, by its lock. */
export function closureIn(lock: Bindings, release: StoredResource): ClosureMember[] {
  const members = new Map<string, ClosureMember>();
  for (const { artifact, followed, target } of lock.below(release, (it) => it.followed)) {
    if (!followed || artifact === undefined || artifact.key === release.key) continue;
    const name = `${artifact.key} ${artifact.digest}`;
    const reference = target === referenceTo(artifact) ? target : members.get(name)?.reference;
    members.set(name, { resource: artifact, reference });
  }
  return [...members.values()];
}
