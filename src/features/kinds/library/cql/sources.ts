import { Injectable } from '@nestjs/common';
import { readableCqlOf } from '../library-references.js';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../../../core/access/permissions.js';
import { ResourceBodies } from '../../../../core/artifacts/resource-bodies.js';
import { Bindings } from '../../../../core/binding/bindings.js';
import { Dependencies } from '../../../../core/binding/dependencies.js';
import type { Dependency } from '../../../../core/binding/dependency.js';
import { bodyOfBuiltIn } from '../../../../core/binding/matching/built-ins.js';
import type { Origin } from '../../../../core/binding/referrers.js';
import { sha256 } from '../../../../fhir/digest.js';
import { parseStored } from '../../../../fhir/stored-json.js';
import { MEGABYTE } from '../../../../settings.js';
import { isReleased } from '../../../../versioning/status.js';
import type { CqlSource } from './cql-attachments.js';
import { SourceGatherer, type BoundCql, type Holder, type Sources } from './source-gatherer.js';

/** Equal for two compilations only if they read the same. */
export const digestOfSources = ({ cql, options, namespaces, includes, models }: Sources): string =>
  sha256(
    JSON.stringify([
      cql,
      options,
      namespaces,
      includes.map((it) => [it.system, it.name, it.version, it.digest, it.options]),
      models.map(({ name, version, digest }) => [name, version, digest]),
    ]),
  );

/** Reads what a piece of CQL includes and uses. It is the closure that the Library is packaged with. */
@Injectable()
export class CqlSources {
  private readonly texts = new LRUCache<string, CqlSource>({
    maxSize: 16 * MEGABYTE,
    sizeCalculation: ({ cql }) => 1000 + cql.length,
  });

  constructor(
    private readonly dependencies: Dependencies,
    private readonly bodies: ResourceBodies,
  ) {}

  async gather(caller: Caller, origin: Origin, cql: CqlSource): Promise<Sources> {
    const { dependencies } = await this.dependencies.closure(caller, origin);
    return this.gatherFrom(new Bindings(dependencies), origin.source, cql);
  }

  /** `rewritten` has, by a Library's key, the CQL to read in place of the stored one. */
  gatherFrom(
    bindings: Bindings<Dependency>,
    root: Holder,
    cql: BoundCql,
    rewritten?: ReadonlyMap<number, BoundCql>,
  ): Promise<Sources> {
    const cqlOf = async (holder: Holder) =>
      ('key' in holder ? rewritten?.get(holder.key) : undefined) ?? this.cqlOf(holder);
    return new SourceGatherer(bindings, root, cql, cqlOf).gather();
  }

  async bodyOf(holder: Holder): Promise<Buffer> {
    return 'key' in holder ? this.bodies.bytesOf(holder) : bodyOfBuiltIn(holder);
  }

  /** A draft may have been stored on trial, and be gone by the time that these are compiled. */
  async withDraftModels(sources: Sources): Promise<Sources> {
    for (const model of sources.models)
      if ('key' in model.holder && !isReleased(model.holder))
        model.body = await this.bodyOf(model.holder);
    return sources;
  }

  /** The binder chose the Library for its CQL, so it has some. */
  async cqlOf(holder: Holder): Promise<CqlSource> {
    return (await this.readableCqlOf(holder)) as CqlSource;
  }

  async readableCqlOf(holder: Holder): Promise<CqlSource | undefined> {
    const known = this.texts.get(holder.digest);
    if (known !== undefined) return known;
    const source = readableCqlOf(parseStored(await this.bodyOf(holder)));
    if (source !== undefined) this.texts.set(holder.digest, source);
    return source;
  }
}
