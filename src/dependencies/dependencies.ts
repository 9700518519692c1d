import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../access/permissions.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { conflictsAmong, type Closure, type Dependency } from './dependency.js';
import { EdgeResolver } from './edge-resolver.js';
import { GraphRepository, type GraphNode } from './graph.repository.js';
import { NearMisses } from './near-misses.js';
import { questionsOf, rulesWithin } from './questions.js';
import { VersionRules } from './version-rules.js';

export interface WalkOptions {
  /** From `Manifests.rulesFor`. They go before the artifacts' own pins. A list has one for each root. */
  rules?: VersionRules | readonly VersionRules[] | undefined;
  /** False stops at the root's own edges. */
  transitive?: boolean | undefined;
  /** Which resolved edges to go on through. By default, all that are followed. */
  through?: ((dependency: Dependency) => boolean) | undefined;
}

interface Walk {
  members: Map<number, StoredResource>;
  dependencies: Dependency[];
}

interface Step {
  walk: Walk;
  source: StoredResource;
  rules: VersionRules;
}

/**
 * What stored resources need. Each method takes many roots and answers in their order, with a few
 * queries for each level of the graph. Inside `Database.write` it sees that transaction's changes.
 */
@Injectable()
export class Dependencies {
  constructor(
    private readonly graph: GraphRepository,
    private readonly resolver: EdgeResolver,
    private readonly nearMisses: NearMisses,
  ) {}

  async direct(
    caller: Caller,
    sources: readonly StoredResource[],
    rules?: WalkOptions['rules'],
  ): Promise<Dependency[][]> {
    const closures = await this.closures(caller, sources, { rules, transitive: false });
    return closures.map(({ dependencies }) => dependencies);
  }

  async closure(caller: Caller, root: StoredResource, options?: WalkOptions): Promise<Closure> {
    return (await this.closures(caller, [root], options))[0] as Closure;
  }

  async closures(
    caller: Caller,
    roots: readonly StoredResource[],
    {
      rules = VersionRules.NONE,
      transitive = true,
      through = ({ followed }) => followed,
    }: WalkOptions = {},
  ): Promise<Closure[]> {
    demand(caller, 'read');
    let level = roots.map((source, index): Step => ({
      walk: { members: new Map([[source.key, source]]), dependencies: [] },
      source,
      rules: rules instanceof VersionRules ? rules : (rules[index] as VersionRules),
    }));
    const walks = level.map(({ walk }) => walk);
    do level = await this.descend(caller, level, through);
    while (transitive && level.length > 0);
    await this.nearMisses.addTo(
      caller,
      walks.flatMap(({ dependencies }) => dependencies),
    );
    return walks.map((walk) => {
      const members = [...walk.members.values()];
      return { members, dependencies: walk.dependencies, conflicts: conflictsAmong(members) };
    });
  }

  /** Resolves the edges of one level, and gives the next. */
  private async descend(
    caller: Caller,
    level: readonly Step[],
    through: (dependency: Dependency) => boolean,
  ): Promise<Step[]> {
    const nodes = await this.graph.nodesOf(level.map(({ source }) => source));
    const asked = level.flatMap(({ walk, source, rules: above }, index) => {
      const node = nodes[index] as GraphNode;
      const rules = rulesWithin(source, node, above);
      return questionsOf(source, node, rules).map((question) => ({ question, walk }));
    });
    const answers = await this.resolver.resolve(
      caller,
      asked.map(({ question }) => question),
    );
    const next: Step[] = [];
    for (const [index, { walk }] of asked.entries()) {
      const dependency = answers[index] as Dependency;
      const { artifact, rules } = dependency;
      walk.dependencies.push(dependency);
      if (artifact === undefined || walk.members.has(artifact.key) || !through(dependency))
        continue;
      walk.members.set(artifact.key, artifact);
      next.push({ walk, source: artifact, rules });
    }
    return next;
  }
}
