import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { perRelease } from '../../fhir/per-release.js';
import type { FhirRelease } from '../../fhir/release.js';
import { mapPrepared } from '../../fhir/slow-work.js';
import { RequestScope } from '../../fhir/work/request-scope.js';
import { Settings } from '../../settings.js';
import { orderVersions } from '../../versioning/ordering.js';
import { isReleased } from '../../versioning/status.js';
import { Database } from '../storage/database.js';
import { FreshCache } from '../storage/fresh-cache.js';
import { joinedReads } from '../storage/joined-reads.js';
import { chunksOf, type Transaction } from '../storage/session.js';
import { LookupSpace } from './lookup-space.js';
import { ResourceRepository, type Order, type Versions } from './resource.repository.js';
import type { StoredResource } from './stored-resource.js';
import { NO_ORDER, VersionLine, type OrderSummary } from './version-line.js';

const URLS_ORDERED_AT_A_TIME = 200;

const cacheKey = (fhir: FhirRelease, url: string): string => `line ${fhir} ${url}`;

/** Gives the cache key, and notes that the answer to this request lasts until that key is outdated. */
function consulted(fhir: FhirRelease, url: string): string {
  const key = cacheKey(fhir, url);
  RequestScope.current?.consulted.add(key);
  return key;
}

const orderSummaryIn = ({ orderSummary }: Versions): OrderSummary =>
  orderSummary ? (JSON.parse(orderSummary) as OrderSummary) : NO_ORDER;

function basisOf(released: readonly StoredResource[]): string {
  const lines = released.map(({ version, status, date, algorithm }) =>
    JSON.stringify([version, status, date, algorithm]),
  );
  return createHash('sha256').update(lines.sort().join()).digest('base64');
}

/** Keeps each url's versions in order as they are written, and serves that order. */
@Injectable()
export class VersionLines {
  private readonly cache: FreshCache<VersionLine>;
  private readonly loaderFor: (fhir: FhirRelease) => (url: string) => Promise<VersionLine>;
  private readonly outdated = new WeakMap<Transaction, Record<FhirRelease, Set<string>>>();

  constructor(
    private readonly resources: ResourceRepository,
    private readonly database: Database,
    private readonly settings: Settings,
    space: LookupSpace,
  ) {
    this.cache = new FreshCache(database, space, (line) => line.bytes);
    this.loaderFor = perRelease((fhir) =>
      joinedReads(database, async (urls: readonly string[]) => {
        const lines = await this.load(fhir, urls);
        return urls.map((url) => lines.get(url) as VersionLine);
      }),
    );
  }

  get(fhir: FhirRelease, url: string): Promise<VersionLine> {
    return this.cache.get(consulted(fhir, url), () => this.loaderFor(fhir)(url));
  }

  /** With one query for all that are not cached. */
  async getAll(fhir: FhirRelease, urls: readonly string[]): Promise<VersionLine[]> {
    const cached = urls.map((url) => this.cache.peek(consulted(fhir, url)));
    const loaded = await this.load(
      fhir,
      urls.filter((_, index) => !cached[index]),
    );
    return urls.map((url, index) => cached[index] ?? (loaded.get(url) as VersionLine));
  }

  /** Has the url put in order again, once, before the current transaction commits. */
  outdate(fhir: FhirRelease, url: string): void {
    const { transaction } = this.database;
    transaction.changed.add(cacheKey(fhir, url));
    const urls = this.outdated.get(transaction) ?? { r4: new Set(), r4b: new Set(), r5: new Set() };
    this.outdated.set(transaction, urls);
    urls[fhir].add(url);
    transaction.defer(`lines ${fhir}`, async () => {
      const all = [...urls[fhir]];
      urls[fhir].clear();
      transaction.onUndo(() => all.forEach((it) => urls[fhir].add(it)));
      await mapPrepared(chunksOf(all, URLS_ORDERED_AT_A_TIME), (it) => this.reorder(fhir, it));
    });
  }

  private async load(
    fhir: FhirRelease,
    urls: readonly string[],
  ): Promise<Map<string, VersionLine>> {
    await this.database.openTransaction?.settle();
    const lines = new Map<string, VersionLine>();
    for (const [url, versions] of await this.resources.versionsByUrl(fhir, urls))
      lines.set(url, new VersionLine(versions.rows, orderSummaryIn(versions)));
    return lines;
  }

  private async reorder(fhir: FhirRelease, urls: readonly string[]): Promise<void> {
    const orders = await mapPrepared(
      await this.resources.versionsByUrl(fhir, urls),
      ([url, versions]) => this.orderOf(url, versions),
    );
    await this.resources.saveOrders(fhir, orders);
  }

  private async orderOf(url: string, held: Versions): Promise<Order> {
    const versions = held.rows.filter(({ deleted }) => !deleted);
    const released = versions.filter(isReleased).sort((a, b) => a.rank - b.rank);
    const [earlier, releasedBasis] = [orderSummaryIn(held), basisOf(released)];
    const settled =
      earlier.releasedBasis === releasedBasis
        ? { oldestFirst: released, warnings: earlier.warnings }
        : undefined;

    const { newestFirst, ...summary } = await orderVersions(
      versions,
      this.settings.fhirPathBudget(),
      settled,
    );
    const ranks = newestFirst
      .toReversed()
      .flatMap((row, rank): [number, number][] => (row.rank === rank ? [] : [[row.key, rank]]));
    return { url, orderSummary: JSON.stringify({ ...summary, releasedBasis }), ranks };
  }
}
