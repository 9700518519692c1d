import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../access/permissions.js';
import { ResourceRepository } from '../artifacts/resource.repository.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { Binder } from './binder.js';
import { ClosureWalk } from './closure-walk.js';
import type { Closure, Dependency, BindingRequest } from './dependency.js';
import { isForValidation } from './graph/edge.js';
import { NearMisses } from './matching/near-misses.js';
import { Referrers, type Origin, type Referrer } from './referrers.js';

export interface WalkOptions {
  /** False stops at the root's own edges. */
  transitive?: boolean | undefined;
  /** Also goes through the definitions that validating the root, and what moves with it, reads. */
  withValidation?: boolean | undefined;
  /** Gives a locked artifact that has been retired since as it is now. */
  showsRetirement?: boolean | undefined;
}

/**
 * What resources need. Each method takes many roots and answers in their order, with a few queries
 * for each level of the graph, and none below a lock. Inside `Database.write` it sees that
 * transaction's changes.
 */
@Injectable()
export class Dependencies {
  constructor(
    private readonly referrers: Referrers,
    private readonly binder: Binder,
    private readonly nearMisses: NearMisses,
    private readonly resources: ResourceRepository,
  ) {}

  async direct(caller: Caller, roots: readonly Origin[]): Promise<Dependency[][]> {
    const closures = await this.closures(caller, roots, {
      transitive: false,
      showsRetirement: true,
    });
    return closures.map(({ dependencies }) => dependencies);
  }

  async closure(caller: Caller, root: Origin, options?: WalkOptions): Promise<Closure> {
    return (await this.closures(caller, [root], options))[0] as Closure;
  }

  closures(caller: Caller, roots: readonly Origin[], options?: WalkOptions): Promise<Closure[]> {
    return this.jointClosures(
      caller,
      roots.map((root) => [root]),
      options,
    );
  }

  /** One closure for each group of roots, in which each root binds as it would by itself. */
  async jointClosures(
    caller: Caller,
    groups: readonly (readonly Origin[])[],
    { transitive = true, withValidation = false, showsRetirement = false }: WalkOptions = {},
  ): Promise<Closure[]> {
    demand(caller, 'read');
    const through = (it: Dependency) => it.followed || (withValidation && isForValidation(it));
    const walks = groups.map((roots) => new ClosureWalk(roots, through, withValidation));
    let level = walks.flatMap((walk, index) =>
      (groups[index] ?? []).map((origin): [ClosureWalk, Origin] => [walk, origin]),
    );
    while (level.length > 0) {
      level = await this.descend(caller, level);
      if (!transitive) {
        // Asking a walk takes a pass over all that it has found, so each is asked once.
        const unsettled = new Set(walks.filter((walk) => walk.isUnsettled));
        level = level.filter(([walk]) => unsettled.has(walk));
      }
      if (level.length > 0) continue;
      const models = walks.flatMap((walk) => walk.settleModels().map((it) => [walk, it] as const));
      level = await this.bind(caller, models);
    }
    const closures = walks.map((walk) => walk.finish(transitive));
    await this.nearMisses.addTo(
      caller,
      closures.flatMap(({ dependencies }) => dependencies),
    );
    return showsRetirement ? this.withRetirements(closures) : closures;
  }

  private async withRetirements(closures: Closure[]): Promise<Closure[]> {
    const locked = closures.flatMap(({ dependencies }) =>
      dependencies.flatMap(({ scope, artifact }) =>
        scope.lock && artifact?.status === 'active' ? artifact.key : [],
      ),
    );
    const rows = await this.resources.byKeys([...new Set(locked)]);
    const retired = new Map(
      rows.filter(({ status }) => status === 'retired').map((row) => [row.key, row]),
    );
    function now(resource: StoredResource): StoredResource {
      const row = resource.status === 'active' ? retired.get(resource.key) : undefined;
      return row?.deleted ? { ...resource, status: row.status } : (row ?? resource);
    }
    return closures.map(({ members, dependencies, conflicts }) => ({
      members: members.map(now),
      dependencies: dependencies.map((it) => ({
        ...it,
        source: now(it.source),
        artifact: it.artifact && now(it.artifact),
      })),
      conflicts,
    }));
  }

  /** Binds the edges of one level, and gives the next. */
  private async descend(
    caller: Caller,
    level: [ClosureWalk, Origin][],
  ): Promise<[ClosureWalk, Origin][]> {
    const referrers = await this.referrers.open(
      caller,
      level.map(([, origin]) => origin),
    );
    return this.bind(
      caller,
      level.flatMap(([walk], index) =>
        walk.enter(referrers[index] as Referrer).map((question) => [walk, question] as const),
      ),
    );
  }

  private async bind(
    caller: Caller,
    asked: readonly (readonly [ClosureWalk, BindingRequest])[],
  ): Promise<[ClosureWalk, Origin][]> {
    const answers = await this.binder.bind(
      caller,
      asked.map(([, question]) => question),
    );
    return asked.flatMap(([walk], index): [ClosureWalk, Origin][] => {
      const next = walk.take(answers[index] as Dependency);
      return next === undefined ? [] : [[walk, next]];
    });
  }
}
