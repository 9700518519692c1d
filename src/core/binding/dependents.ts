import { Injectable } from '@nestjs/common';
import { FHIR_RELEASES, type FhirRelease } from '../../fhir/release.js';
import { demand, type Caller } from '../access/permissions.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { VersionLines } from '../artifacts/version-lines.js';
import { Binder } from './binder.js';
import type { Closure, Dependency, BindingRequest } from './dependency.js';
import { GraphRepository } from './graph/graph.repository.js';
import { indexNamesOf, lastNameIn } from './graph/targets.js';
import { Referrers } from './referrers.js';

/** The resources that need something, each once. */
export const sourcesOf = (edges: readonly Dependency[]): StoredResource[] => [
  ...new Map(
    edges.filter(({ followed }) => followed).map(({ source }) => [source.key, source]),
  ).values(),
];

/**
 * Who uses stored resources. An edge counts if it is bound to that very version, by the same
 * rules as on the way down. Inside `Database.write` it sees that transaction's changes.
 */
@Injectable()
export class Dependents {
  constructor(
    private readonly graph: GraphRepository,
    private readonly referrers: Referrers,
    private readonly binder: Binder,
    private readonly lines: VersionLines,
  ) {}

  /** The edges that lead to each target, those that only cite too. */
  async direct(caller: Caller, targets: readonly StoredResource[]): Promise<Dependency[][]> {
    demand(caller, 'read');
    const incoming = new Map(targets.map(({ key }) => [key, [] as Dependency[]]));
    for (const fhir of FHIR_RELEASES) {
      const ofRelease = targets.filter((target) => target.fhir === fhir);
      if (ofRelease.length === 0) continue;
      const candidates = await this.candidates(caller, fhir, ofRelease);
      for (const edge of await this.binder.bind(caller, candidates)) {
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
  ): Promise<BindingRequest[]> {
    const urls = [...new Set(targets.flatMap(({ url }) => url ?? []))];
    const versions = (await this.lines.getAll(fhir, urls)).flatMap((line) =>
      line.versionsFor(caller),
    );
    const offered = await this.graph.namesOfferedBy(
      targets.filter(({ type }) => type === 'Library'),
    );
    const ids = [...targets, ...versions].map(({ id }) => id);
    const names = new Set([...urls, ...ids].map(lastNameIn).concat(offered));

    const rows = await this.graph.byNames(caller, fhir, ['points-at'], names);
    const sources = new Map(
      rows.map(({ indexedAs, offer, ...source }) => [source.key, { source }]),
    );
    const referrers = await this.referrers.open(caller, [...sources.values()]);
    const isCandidate = ({ edge }: BindingRequest) =>
      indexNamesOf(edge).some((name) => names.has(name));
    return referrers.flatMap(({ questions }) => questions.filter(isCandidate));
  }
}
