import { Injectable } from '@nestjs/common';
import { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { Bindings } from '../../core/binding/bindings.js';
import type { Closure, Dependency } from '../../core/binding/dependency.js';
import type { Resource } from '../../fhir/json.js';
import { retarget, type NewIdentity } from './retargeting.js';

/** A member of a family on its way to a new url or version. */
export interface Move {
  original: StoredResource;
  to: NewIdentity;
  /** A follower may change it. */
  content: Resource;
}

/** A kind whose attachments name the artifacts that move. */
export interface ReferenceRewriter {
  /** Gives a sentence for each thing that it had to take out, since it could not bring it along. */
  follow(moves: readonly Move[], bindings: Bindings<Dependency>): Promise<string[]>;
}

/** Has the references among a family's members follow them to what they become. */
@Injectable()
export class FamilyMover {
  private readonly followers: ReferenceRewriter[] = [];

  constructor(private readonly bodies: ResourceBodies) {}

  register(follower: ReferenceRewriter): void {
    this.followers.push(follower);
  }

  /** It stores nothing. A copy pins its bare urls, since they would go on resolving to the originals. */
  async move(
    members: readonly StoredResource[],
    identities: ReadonlyMap<number, NewIdentity>,
    closure: Closure,
    isCopy: boolean,
  ): Promise<{ moves: Move[]; losses: string[] }> {
    const bindings = new Bindings(closure.dependencies);
    const [moves, losses] = [[] as Move[], [] as string[]];
    for (const original of members) {
      const to = identities.get(original.key);
      if (to === undefined) continue;
      const content = await this.bodies.resourceOf(original);
      retarget(content, original.fhir, bindings.of(original), identities, isCopy);
      moves.push({ original, to, content });
    }
    for (const follower of this.followers) losses.push(...(await follower.follow(moves, bindings)));
    return { moves, losses };
  }
}
