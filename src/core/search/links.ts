import { Injectable } from '@nestjs/common';
import type { FhirRelease } from '../../fhir/release.js';
import { maySee, type Caller } from '../access/permissions.js';
import { ResourceRepository } from '../artifacts/resource.repository.js';
import { referenceTo, type StoredResource } from '../artifacts/stored-resource.js';
import { VersionLines } from '../artifacts/version-lines.js';
import { Bindings, type Binding } from '../binding/bindings.js';
import { Dependencies } from '../binding/dependencies.js';
import { readTarget } from '../binding/graph/targets.js';
import type { Sql } from '../storage/sql.js';
import { SearchRepository, type Named, type Link } from './search.repository.js';

function isBindingOf(binding: Binding, url: string, version: Link['version']): boolean {
  const written = readTarget(binding.target);
  const isSame = written.url === url && written.version === (version ?? undefined);
  return isSame && binding.followed && binding.artifact !== undefined;
}

/**
 * Says where references lead, for includes, chains and FHIR's GraphQL alike. A canonical leads to
 * the one artifact that it means where it is written, and nothing leads to what the caller may not see.
 */
@Injectable()
export class Links {
  constructor(
    private readonly repository: SearchRepository,
    private readonly resources: ResourceRepository,
    private readonly lines: VersionLines,
    private readonly dependencies: Dependencies,
  ) {}

  /** In the order asked for. */
  async follow(
    caller: Caller,
    fhir: FhirRelease,
    links: readonly Link[],
  ): Promise<(StoredResource | undefined)[]> {
    const names = [...new Set(links.map(({ target }) => target))];
    const lines = await this.lines.getAll(fhir, names);
    const byUrl = new Map(names.map((name, index) => [name, lines[index]]));
    const byReference = new Map(
      (await this.resources.byReferences(fhir, names)).map((stored) => [
        referenceTo(stored),
        stored,
      ]),
    );
    const choices = links.map(({ target, version }) => {
      const candidates = byUrl.get(target)?.candidatesFor(caller, version ?? undefined) ?? [];
      return candidates.length > 1 ? candidates : undefined;
    });
    const bindings = await this.bindingsOf(
      caller,
      links.filter((_, index) => choices[index]),
    );
    return links.map(({ key, target, version }, index) => {
      const bound =
        choices[index] && bindings.of({ key }).find((it) => isBindingOf(it, target, version));
      if (bound) return choices[index]?.find((it) => it.key === bound.artifact?.key);
      const local = byReference.get(target);
      const found =
        byUrl.get(target)?.find(caller, version ?? undefined) ??
        ((version ?? local?.version) === local?.version ? local : undefined);
      return found !== undefined && !found.deleted && maySee(caller, found) ? found : undefined;
    });
  }

  /** The references by these parameters that lead to the targets, from resources that meet the condition. */
  async into(
    caller: Caller,
    fhir: FhirRelease,
    targets: readonly Named[],
    codes: readonly string[],
    condition: Sql,
  ): Promise<{ from: number; to: number }[]> {
    const names = targets.flatMap((named) => [referenceTo(named), named.url ?? referenceTo(named)]);
    const links = await this.repository.linksTo(fhir, [...new Set(names)], codes, condition);
    const reached = await this.follow(caller, fhir, links);
    const wanted = new Set(targets.map(({ key }) => key));
    return links.flatMap(({ key }, index) => {
      const to = reached[index]?.key;
      return to !== undefined && wanted.has(to) ? { from: key, to } : [];
    });
  }

  /** Where several versions would do, the source's lock, package or change set decides. */
  private async bindingsOf(caller: Caller, links: readonly Link[]): Promise<Bindings> {
    if (links.length === 0) return new Bindings([]);
    const sources = await this.resources.byKeys([...new Set(links.map(({ key }) => key))]);
    const origins = sources.map((source) => ({ source }));
    return new Bindings((await this.dependencies.direct(caller, origins)).flat());
  }
}
