import type { IncomingHttpHeaders } from 'node:http';
import type { Caller } from '../../core/access/permissions.js';
import type { Revision } from '../../core/artifacts/stored-resource.js';
import type { Finding } from '../../fhir/finding.js';
import type { Json, RawJson, Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import type { BodyLimit } from '../http/request-body.js';

/** What was sent with a request: over HTTP, or in an entry of a Bundle. */
export interface Payload {
  readonly contentType: string | undefined;
  /** Nothing if the body is empty. */
  resource(): Promise<Resource | undefined>;
  json(): Promise<Json>;
  stream(limit?: BodyLimit): AsyncIterable<Buffer>;
}

/** One FHIR interaction, whether it came by itself or in a batch or transaction. */
export interface FhirRequest {
  caller: Caller;
  fhir: FhirRelease;
  /** Such as `http://host/fhir/r4`. */
  base: string;
  method: string;
  /** The decoded segments after the base. */
  path: string[];
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  payload: Payload;
  /** In a transaction, the id that other entries were told a new resource would get. */
  reservedId?: string | undefined;
  isEntry?: true;
}

export interface FhirResponse {
  status?: number;
  body?: Resource | RawJson | undefined;
  /** Bytes that are no resource, and go out as they are. */
  content?: { contentType: string; bytes: Buffer };
  /** The revision that the answer is about, for its ETag and location. */
  revision?: Revision;
  /** Set on the answer to a write, whose body `Prefer` may change. */
  findings?: readonly Finding[];
  headers?: Record<string, string>;
  /** It holds until a url that it consulted is written to, for anyone who sees as much as this caller. */
  isLookup?: boolean;
  /** The request named this very release, so only retiring or deleting it changes the answer. */
  isExactRelease?: boolean;
}

export const locationOf = (base: string, { type, id, revision }: Revision): string =>
  `${base}/${type}/${id}/_history/${revision}`;

/** The value of one preference in the `Prefer` header. */
export function preference(
  { headers }: Pick<FhirRequest, 'headers'>,
  name: 'return' | 'handling',
): string | undefined {
  if (headers.prefer === undefined) return undefined;
  return new RegExp(`(?:^|[,;\\s])${name}\\s*=\\s*"?([\\w-]+)`, 'i')
    .exec(String(headers.prefer))?.[1]
    ?.toLowerCase();
}

/** Warnings for an answer whose body has no room for them. A header holds ASCII only. */
export function warningHeader(warnings: readonly string[]): { warning?: string } {
  const asText = (warning: string) => JSON.stringify(headerText(warning));
  return warnings.length === 0
    ? {}
    : {
        warning: warnings
          .slice(0, 5)
          .map((warning) => `299 - ${asText(warning)}`)
          .join(', '),
      };
}

/** A message as a header can carry it. */
export const headerText = (text: string): string => text.slice(0, 400).replace(/[^ -~]/g, '?');
