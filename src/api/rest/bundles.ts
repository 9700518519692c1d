import { STATUS_CODES } from 'node:http';
import { Injectable } from '@nestjs/common';
import { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import { etagOf, referenceTo, type Revision } from '../../core/artifacts/stored-resource.js';
import { Refusal } from '../../fhir/errors.js';
import { listOrNothing, RawJson, type JsonObject, type Resource } from '../../fhir/json.js';
import { parseStored } from '../../fhir/stored-json.js';
import { subsetOf } from '../../fhir/subset.js';
import { Settings } from '../../settings.js';
import { type FhirRequest } from './exchange.js';
import { subsetAskedFor, wholeNumberValue } from './query-string.js';

export const bundle = (type: string, entries: JsonObject[], rest: JsonObject = {}): Resource => ({
  resourceType: 'Bundle',
  meta: rest.meta,
  type,
  timestamp: new Date().toISOString(),
  ...rest,
  entry: listOrNothing(entries),
});

const statusLine = (status: number): string => `${status} ${STATUS_CODES[status] ?? ''}`;

export const responseAbout = (status: number, revision?: Revision): JsonObject => ({
  status: statusLine(status),
  location: revision && `${referenceTo(revision)}/_history/${revision.revision}`,
  etag: revision && etagOf(revision),
  lastModified: revision?.lastUpdated,
});

/** `self`, and `next` if there is a cursor. Both are GET requests, with the parameters that applied. */
export function pageLinks(
  { base, path }: FhirRequest,
  query: URLSearchParams,
  nextCursor: string | undefined,
): JsonObject[] {
  const link = (relation: string, parameters: URLSearchParams) => ({
    relation,
    url:
      [base, ...path.filter((segment) => segment !== '_search')].join('/') +
      (parameters.size > 0 ? `?${parameters.toString()}` : ''),
  });
  const next = new URLSearchParams(query);
  next.set('_cursor', nextCursor ?? '');
  return [link('self', query), ...(nextCursor === undefined ? [] : [link('next', next)])];
}

/** Turns stored resources into a Bundle's entries. */
@Injectable()
export class BundleEntries {
  constructor(
    private readonly bodies: ResourceBodies,
    private readonly settings: Settings,
  ) {}

  pageSize(query: URLSearchParams, usual: number): number {
    return Math.min(wholeNumberValue(query, '_count') ?? usual, this.settings.maxPageSize);
  }

  /** How many of them fit one page, which is no larger than a request may be. Always the first. */
  fitting(revisions: readonly Revision[]): number {
    let bytes = 0;
    const firstTooMany = revisions.findIndex(
      ({ size }) => (bytes += size) > this.settings.maxBodyBytes,
    );
    return firstTooMany === -1 ? revisions.length : Math.max(1, firstTooMany);
  }

  /** For an answer that has no next page. */
  wholePage<T extends Revision>(revisions: T[], advice: string): T[] {
    const { maxPageSize, maxBodyMb } = this.settings;
    if (revisions.length <= maxPageSize && this.fitting(revisions) === revisions.length)
      return revisions;
    const message = `The answer is past the limit of ${maxPageSize} entries or ${maxBodyMb} MB. ${advice}`;
    throw new Refusal('too-large', { code: 'too-costly', message });
  }

  /** With `fullUrl` and `resource`, cut down as the request asks. A deletion has no resource. */
  async of(
    { base, fhir, query }: FhirRequest,
    revisions: readonly Revision[],
  ): Promise<JsonObject[]> {
    const subset = subsetAskedFor(query);
    const bodies = (
      await this.bodies.bytesOfAll(revisions.filter(({ deleted }) => !deleted))
    ).reverse();
    return revisions.map((revision) => {
      const body = revision.deleted ? undefined : bodies.pop();
      const resource =
        body && (subset ? subsetOf(parseStored(body), fhir, subset) : new RawJson(body));
      return { fullUrl: `${base}/${referenceTo(revision)}`, resource };
    });
  }
}
