import { Injectable } from '@nestjs/common';
import { ResourceReader, unknownResource } from '../../../core/artifacts/resource-reader.js';
import type { HistoryEntry } from '../../../core/artifacts/revision.repository.js';
import { referenceTo } from '../../../core/artifacts/stored-resource.js';
import { dateRangeOf } from '../../../core/search/date-range.js';
import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import type { JsonObject } from '../../../fhir/json.js';
import { bundle, BundleEntries, pageLinks, responseAbout } from '../bundles.js';
import type { FhirResponse } from '../exchange.js';
import { demandKnownParameters, singleValue, wholeNumberValue } from '../query-string.js';
import { FhirInteraction, type Call } from '../route.js';

const PAGE_SIZE = 50;
const LAST_INSTANT = Date.parse('9999-12-31T23:59:59.999Z');

function periodIn(
  query: URLSearchParams,
  name: string,
): { start: string; end: string } | undefined {
  const text = singleValue(query, name);
  if (text === undefined) return undefined;
  // An unescaped "+" in a query arrives as a space.
  const range = dateRangeOf(text.replace(' ', '+'));
  if (range === undefined)
    throw new BadParameter(
      `${name}: ${quoted(text)} is not a time. Write one such as 2024-03-01T12:00:00Z.`,
    );
  const asInstant = (time: number) => new Date(Math.min(time, LAST_INSTANT)).toISOString();
  return { start: asInstant(range.low), end: asInstant(range.high + 1) };
}

function exchangeOf(entry: HistoryEntry): JsonObject {
  const [method, status] = (
    { create: ['POST', 201], update: ['PUT', 200], delete: ['DELETE', 204] } as const
  )[entry.change];
  return {
    request: { method, url: method === 'POST' ? entry.type : referenceTo(entry) },
    response: responseAbout(status, entry),
  };
}

@Injectable()
export class HistoryInteraction {
  constructor(
    private readonly reader: ResourceReader,
    private readonly entries: BundleEntries,
  ) {}

  @FhirInteraction({
    forms: ['GET _history', 'GET TYPE/_history', 'GET TYPE/ID/_history'],
    permission: 'read',
    summary: 'Lists revisions, newest first. Takes _since, _at and _count.',
    interactions: ['history-system', 'history-type', 'history-instance'],
  })
  async history(call: Call): Promise<FhirResponse> {
    const { caller, fhir, type, id, query } = call;
    demandKnownParameters(query, ['_since', '_at', '_count', '_cursor'], 'A history');
    const stored = id === '' ? undefined : await this.reader.find(caller, call);
    if (id !== '' && stored === undefined) throw unknownResource(call);

    const filter = {
      fhir,
      type: type || undefined,
      key: stored?.key,
      since: periodIn(query, '_since')?.start,
      at: periodIn(query, '_at'),
    };
    const page = await this.reader.history(
      caller,
      filter,
      this.entries.pageSize(query, PAGE_SIZE),
      wholeNumberValue(query, '_cursor'),
    );
    const shown = page.entries.slice(0, this.entries.fitting(page.entries));
    const next =
      page.hasMore || shown.length < page.entries.length
        ? shown.at(-1)?.sequence.toString()
        : undefined;
    const listed = await this.entries.of(call, shown);
    const entry = shown.map((revision, index) => ({ ...listed[index], ...exchangeOf(revision) }));
    return {
      body: bundle('history', entry, { total: page.total, link: pageLinks(call, query, next) }),
    };
  }
}
