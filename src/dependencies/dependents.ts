import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../access/permissions.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { VersionLines } from '../artifacts/version-lines.js';
import { FHIR_RELEASES, type FhirRelease } from '../fhir/release.js';
import type { Closure, Dependency } from './dependency.js';
import { EdgeResolver } from './edge-resolver.js';
import { GraphRepository, type GraphNode } from './graph.repository.js';
import type { Question } from './holdings.js';
import { Models } from './models.js';
import { questionsOf, rulesWithin } from './questions.js';
import { lastNameIn } from './targets.js';
import { VersionRules } from './version-rules.js';

/** The resources that need something, each once. */
export const sourcesOf = (edges: readonly Dependency[]): StoredResource[] => [
  ...new Map(
    edges.filter(({ followed }) => followed).map(({ source }) => [source.key, source]),
  ).values(),
];

/**
 * Who uses stored resources. An edge counts if it resolves to that very version now, by the same
 * rules as on the way down. Inside `Database.write` it sees that transaction's changes.
 */
@Injectable()
export class Dependents {
  constructor(
    private readonly graph: GraphRepository,
    private readonly resolver: EdgeResolver,
    private readonly lines: VersionLines,
    private readonly models: Models,
  ) {}

  /** The edges that lead to each target, those that only cite too. */
  async direct(caller: Caller, targets: readonly StoredResource[]): Promise<Dependency[][]> {
    demand(caller, 'read');
    const incoming = new Map(targets.map(({ key }) => [key, [] as Dependency[]]));
    for (const fhir of FHIR_RELEASES) {
      const ofRelease = targets.filter((target) => target.fhir === fhir);
      if (ofRelease.length === 0) continue;
      const candidates = await this.candidates(caller, fhir, ofRelease);
      for (const edge of await this.resolver.resolve(caller, candidates)) {
        if (edge.artifact && edge.artifact.key !== edge.source.key)
          incoming.get(edge.artifact.key)?.push(edge);
      }
    }
    return targets.map(({ key }) => incoming.get(key) ?? []);
  }

  async closure(
    caller: Caller,
    root: StoredResource,
    { transitive = true } = {},
  ): Promise<Closure> {
    const members = new Map([[root.key, root]]);
    let dependencies: Dependency[] = [];
    for (let level = [root]; level.length > 0;) {
      const edges = (await this.direct(caller, level)).flat();
      dependencies = dependencies.concat(edges);
      level = sourcesOf(edges).filter(({ key }) => !members.has(key));
      for (const source of level) members.set(source.key, source);
      if (!transitive) break;
    }
    return { members: [...members.values()], dependencies, conflicts: [] };
  }

  /** The edges that end in a name by which one of the targets could be meant. */
  private async candidates(
    caller: Caller,
    fhir: FhirRelease,
    targets: StoredResource[],
  ): Promise<Question[]> {
    const urls = [...new Set(targets.flatMap(({ url }) => url ?? []))];
    const versions = (await this.lines.getAll(fhir, urls)).flatMap((line) =>
      line.versionsFor(caller),
    );
    const models = (await this.models.catalog?.namesIn(targets)) ?? [];
    const ids = [...targets, ...versions].map(({ id }) => id);
    const names = new Set([...urls, ...ids, ...models].map(lastNameIn));

    const rows = await this.graph.byNames(caller, fhir, 'points-at', names);
    const sources = [
      ...new Map(rows.map(({ indexedAs, ...source }) => [source.key, source])).values(),
    ];
    const nodes = await this.graph.nodesOf(sources);
    return sources.flatMap((source, index) => {
      const node = nodes[index] as GraphNode;
      const questions = questionsOf(source, node, rulesWithin(source, node, VersionRules.NONE));
      return questions.filter(({ edge }) => names.has(lastNameIn(edge.target)));
    });
  }
}
