import { Injectable } from '@nestjs/common';
import { maySee, type Caller } from '../../../core/access/permissions.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Bindings, type Binding } from '../../../core/binding/bindings.js';
import type { Closure } from '../../../core/binding/dependency.js';
import { Signatures } from '../../signatures/index.js';

/** Without what is reached only through other urls than these. */
function narrowedTo(urls: ReadonlySet<string | undefined>, closure: Closure): Closure {
  const root = closure.members[0] as StoredResource;
  const isKept = (url: string | null) => url === null || url === root.url || urls.has(url);
  const leadsOn = ({ followed, artifact }: Binding) =>
    followed && artifact !== undefined && isKept(artifact.url);
  const below = new Bindings(closure.dependencies).below(root, leadsOn);
  const kept = new Set([root.key, ...below.filter(leadsOn).map(({ artifact }) => artifact?.key)]);
  return {
    members: closure.members.filter(({ key }) => kept.has(key)),
    dependencies: closure.dependencies.filter(({ source }) => kept.has(source.key)),
    conflicts: closure.conflicts.filter(({ url }) => isKept(url)),
  };
}

/**
 * A release from elsewhere has no lock here, so its closure would follow whatever else this server
 * holds. If it came with a signature, its package gets the members that the signature lists.
 */
@Injectable()
export class SignedClosures {
  constructor(
    private readonly signatures: Signatures,
    private readonly resources: ResourceRepository,
  ) {}

  async asSigned(caller: Caller, found: Closure): Promise<Closure> {
    const [root, first] = [found.members[0] as StoredResource, found.dependencies[0]];
    if (first === undefined || first.scope.lock) return found;
    const signed = await this.signatures.importedClosureOf(root);
    if (signed === undefined) return found;

    const closure = narrowedTo(new Set(signed.map(({ url }) => url)), found);
    const reached = new Map(closure.members.map((it) => [it.digest, it]));
    const [held, lacking] = [new Map([[root.key, root]]), new Set<string | null>([null])];
    for (const { url, version = '', digest } of signed) {
      if (url === undefined) continue;
      const member =
        reached.get(digest) ?? (await this.resources.byCanonical(root.fhir, url, version));
      if (member && !member.deleted && maySee(caller, member)) held.set(member.key, member);
      else lacking.add(url);
    }
    // Where a signed version is not held, what the binder chose is better than nothing.
    const kept = closure.members.filter(({ key, url }) => held.has(key) || lacking.has(url));
    const members = new Map([...kept.map((it) => [it.key, it] as const), ...held]);
    return { ...closure, members: [...members.values()] };
  }
}
