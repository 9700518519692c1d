import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Bindings, type Binding } from '../../../core/binding/bindings.js';
import type { Closure } from '../../../core/binding/dependency.js';

/**
 * A release from elsewhere has no lock here, so its closure would grow by whatever this server holds
 * of what was external there. `urls` are those that it was signed with.
 */
export function narrowedTo(urls: ReadonlySet<string>, closure: Closure): Closure {
  const root = closure.members[0] as StoredResource;
  const isSigned = (url: string | null) => url === null || url === root.url || urls.has(url);
  const leadsOn = ({ followed, artifact }: Binding) =>
    followed && artifact !== undefined && isSigned(artifact.url);
  const below = new Bindings(closure.dependencies).below(root, leadsOn);
  const kept = new Set([root.key, ...below.filter(leadsOn).map(({ artifact }) => artifact?.key)]);
  return {
    members: closure.members.filter(({ key }) => kept.has(key)),
    dependencies: closure.dependencies.filter(({ source }) => kept.has(source.key)),
    conflicts: closure.conflicts.filter(({ url }) => isSigned(url)),
  };
}
