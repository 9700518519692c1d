import { Injectable } from '@nestjs/common';
import { Bindings } from '../../core/binding/bindings.js';
import type { Dependency } from '../../core/binding/dependency.js';
import { WHOLE_GRAPH } from '../../core/binding/graph/graph.repository.js';
import { Database } from '../../core/storage/database.js';
import { FreshCache } from '../../core/storage/fresh-cache.js';
import { MEGABYTE, Settings } from '../../settings.js';
import { Families, type Family } from '../review/index.js';

const SHARE_OF_CACHE = 0.25;
const BYTES_PER_DEPENDENCY = 500;

/** Keeps what a family's references mean until the graph changes, since walking it is most of a run that runs nothing. */
@Injectable()
export class FamilyBindings {
  private readonly cache: FreshCache<readonly Dependency[]>;

  constructor(
    private readonly families: Families,
    database: Database,
    { cacheMb }: Settings,
  ) {
    this.cache = new FreshCache(
      database,
      cacheMb * MEGABYTE * SHARE_OF_CACHE,
      ({ length }) => length * BYTES_PER_DEPENDENCY,
    );
    database.changes.subscribe((keys) => {
      if (new Set(keys).has(WHOLE_GRAPH)) this.cache.clear();
    });
  }

  async of(family: Family): Promise<Bindings<Dependency>> {
    const key = [family.changeSet?.row.key, family.members[0]?.key, family.basis, family.digest];
    const walk = async () => (await this.families.closureOf(family)).dependencies;
    return new Bindings(await this.cache.get(key.join(), walk));
  }
}
