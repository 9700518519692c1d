import { Injectable } from '@nestjs/common';
import { OrderedHooks } from '../../core/artifacts/ordered-hooks.js';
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
  /** A rewriter may change it. */
  content: Resource;
}

/** A kind whose attachments name the artifacts that move. */
export interface ReferenceRewriter {
  /** Gives a sentence for each thing that it had to take out, since it could not bring it along. */
  rewrite(moves: readonly Move[], bindings: Bindings<Dependency>): Promise<string[]>;
}

@Injectable()
export class ReferenceRewriters extends OrderedHooks<ReferenceRewriter> {}

/** Has the references among a family's members follow them to what they become. */
@Injectable()
export class FamilyMover {
  constructor(
    private readonly bodies: ResourceBodies,
    private readonly rewriters: ReferenceRewriters,
  ) {}

  /** It stores nothing. A copy may need its bare urls pinned, since they would go on resolving to the originals. */
  async move(
    members: readonly StoredResource[],
    identities: ReadonlyMap<number, NewIdentity>,
    closure: Closure,
    pinsBareUrls: boolean,
  ): Promise<{ moves: Move[]; losses: string[] }> {
    const bindings = new Bindings(closure.dependencies);
    const [moves, losses] = [[] as Move[], [] as string[]];
    for (const original of members) {
      const to = identities.get(original.key);
      if (to === undefined) continue;
      const content = await this.bodies.resourceOf(original);
      retarget(content, original.fhir, bindings.of(original), identities, pinsBareUrls);
      moves.push({ original, to, content });
    }
    for (const rewriter of this.rewriters.all)
      losses.push(...(await rewriter.rewrite(moves, bindings)));
    return { moves, losses };
  }
}
