import { Injectable, type OnModuleInit } from '@nestjs/common';
import { groupedBy } from '../../../fhir/grouping.js';
import type { Resource } from '../../../fhir/json.js';
import { ResourceBodies } from '../../artifacts/resource-bodies.js';
import { ResourceRepository } from '../../artifacts/resource.repository.js';
import type { StoredResource } from '../../artifacts/stored-resource.js';
import { WriteHooks, type WriteHook, type Written } from '../../artifacts/writing/write-hooks.js';
import { Database } from '../../storage/database.js';
import { Markers } from '../../storage/markers.js';
import { placeholders, withoutNul } from '../../storage/session.js';
import { addWords, removeWords } from './full-text.js';
import { headOf } from './index-text.js';
import { indexValuesOf, type IndexValue } from './index-values.js';
import { SearchValueEntity, type SearchValueRow } from './search-value.entity.js';
import { searchableWordsOf } from './words.js';

/** Raise it when what is indexed changes. The next start then indexes everything again. */
const INDEX_FORMAT = '1';
/** Above this, an edit rewrites only the parameters that it changes: a value set has a row for each code. */
const LARGE_BYTES = 128 * 1024;

const cleaned = (text: string | undefined): string | null =>
  text === undefined ? null : withoutNul(text);

function rowOf(
  key: number,
  { param, item, text, exact, system, low, high }: IndexValue,
): SearchValueRow {
  const whole = cleaned(text);
  const head = whole === null ? null : headOf(whole);
  return {
    resourceKey: key,
    param,
    item,
    head,
    whole: whole === head ? null : whole,
    exact: cleaned(exact),
    system: cleaned(system),
    low: low ?? null,
    high: high ?? null,
  };
}

function changedParams(before: IndexValue[], after: IndexValue[]): Set<string> {
  const byParam = (values: IndexValue[]) => groupedBy(values, ({ param }) => param);
  const [was, is] = [byParam(before), byParam(after)];
  const params = [...new Set([...was.keys(), ...is.keys()])];
  return new Set(params.filter((it) => JSON.stringify(was.get(it)) !== JSON.stringify(is.get(it))));
}

/** Keeps the search tables in step with every write. */
@Injectable()
export class SearchIndex implements WriteHook, OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly resources: ResourceRepository,
    private readonly bodies: ResourceBodies,
    private readonly markers: Markers,
    hooks: WriteHooks,
  ) {
    hooks.register(this, 'core');
  }

  async onModuleInit(): Promise<void> {
    await this.markers.once('search-index', INDEX_FORMAT, async () => {
      for await (const stored of this.resources.all()) {
        await this.deleted(stored);
        await this.add(stored, await this.bodies.resourceOf(stored));
      }
    });
  }

  async written({ stored, previous, resource }: Written): Promise<void> {
    if (previous !== undefined && previous.size > LARGE_BYTES)
      return this.replace(stored, await this.bodies.resourceOf(previous), resource);
    if (previous !== undefined) await this.deleted(stored);
    await this.add(stored, resource);
  }

  async deleted({ key }: StoredResource): Promise<void> {
    const { transaction } = this.database;
    await transaction.run('DELETE FROM search_value WHERE resource_key = ?', [key]);
    await removeWords(transaction, key);
  }

  private async replace(stored: StoredResource, before: Resource, after: Resource): Promise<void> {
    const [{ transaction }, { key, fhir }] = [this.database, stored];
    const values = indexValuesOf(after, fhir);
    const changed = changedParams(indexValuesOf(before, fhir), values);
    const params = [...changed];
    if (params.length > 0)
      await transaction.run(
        `DELETE FROM search_value WHERE resource_key = ? AND param IN (${placeholders(params)})`,
        [key, ...params],
      );
    await removeWords(transaction, key);
    await this.add(
      stored,
      after,
      values.filter(({ param }) => changed.has(param)),
    );
  }

  private async add(
    { key, fhir }: StoredResource,
    resource: Resource,
    values = indexValuesOf(resource, fhir),
  ): Promise<void> {
    const { transaction } = this.database;
    await transaction.insertAll(
      SearchValueEntity,
      values.map((value) => rowOf(key, value)),
    );
    await addWords(transaction, key, searchableWordsOf(resource, fhir));
  }
}
