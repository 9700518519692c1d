import { contentTagOf } from '../../core/artifacts/entity-tags.js';
import { etagOf, type Revision } from '../../core/artifacts/stored-resource.js';
import type { NotSupported } from '../../fhir/errors.js';
import { describeFinding } from '../../fhir/finding.js';
import { RawJson } from '../../fhir/json.js';
import { operationOutcome } from '../../fhir/outcome.js';
import type { Syntax } from '../../fhir/text/media-type.js';
import type { Settings } from '../../settings.js';
import {
  locationOf,
  preference,
  warningHeader,
  type FhirRequest,
  type FhirResponse,
} from './exchange.js';
import { FHIR_MEDIA_TYPES, serialize } from './representation.js';

export interface HttpAnswer {
  status: number;
  headers: Record<string, string>;
  bytes?: Buffer;
  isLookup?: boolean | undefined;
  isConditional?: boolean | undefined;
  /** Set if the bytes are this revision's body as stored. */
  stored?: Revision | undefined;
}

// Beside the sandbox policy: a browser saves any other attachment, and does not show it.
const SHOWN_IN_A_BROWSER = /^(text\/(plain|cql)|application\/([\w.-]+\+)?json)\s*(;[^,]*)?$/i;

export const CONTENT_TYPES = {
  json: `${FHIR_MEDIA_TYPES.json}; charset=utf-8`,
  xml: `${FHIR_MEDIA_TYPES.xml}; charset=utf-8`,
};

/** A stored media type goes into a header only if it is nothing but one. */
const asHeader = (contentType: string): string =>
  /^[\w.+-]+\/[\w.+-]+(\s?;[ -~]*)?$/.test(contentType) ? contentType : 'application/octet-stream';

function bodyPreferred(
  request: FhirRequest,
  { body, findings }: FhirResponse,
): FhirResponse['body'] {
  const preferred = findings && preference(request, 'return');
  if (preferred === 'minimal') return undefined;
  return preferred === 'operationoutcome' ? operationOutcome(findings ?? []) : body;
}

function headersOf(
  { base }: FhirRequest,
  { revision, findings, headers }: FhirResponse,
): Record<string, string> {
  const all: Record<string, string> = {
    'cache-control': 'private, no-cache',
    // What no cache stores varies by nothing.
    ...(headers?.['cache-control'] !== 'no-store' && { vary: 'accept, origin' }),
    ...headers,
  };
  if (revision !== undefined) {
    all.etag = etagOf(revision);
    all['last-modified'] = new Date(revision.lastUpdated).toUTCString();
    all['content-location'] = locationOf(base, revision);
    if (findings !== undefined) all.location = all['content-location'];
  }
  if (findings === undefined) return all;
  return {
    ...all,
    ...warningHeader(
      findings.filter(({ severity }) => severity === 'warning').map(describeFinding),
    ),
  };
}

/** Its ETag tells it from every other version, so caches may keep it, and ask whether it still holds. */
function headersOfRelease(
  { caller }: FhirRequest,
  release: Revision,
  syntax: Syntax,
  { sharedCacheSeconds }: Settings,
): Record<string, string> {
  const isPublic = sharedCacheSeconds > 0 && caller.role === undefined;
  return {
    etag: contentTagOf(release, syntax === 'json' ? undefined : syntax),
    'cache-control': isPublic
      ? `public, max-age=0, s-maxage=${sharedCacheSeconds}`
      : 'private, no-cache',
    vary: `accept, accept-encoding, origin${isPublic ? ', authorization' : ''}`,
  };
}

/** `syntax` is the refusal to give, if the caller accepts no form of a resource. */
export function httpAnswerOf(
  request: FhirRequest,
  response: FhirResponse,
  syntax: Syntax | NotSupported,
  settings: Settings,
): HttpAnswer {
  const { status = 200, content, isLookup, isExactRelease, revision } = response;
  const headers = headersOf(request, response);
  if (content !== undefined) {
    headers['content-type'] = asHeader(content.contentType);
    if (!SHOWN_IN_A_BROWSER.test(content.contentType))
      headers['content-disposition'] ??= 'attachment';
    return { status, headers, bytes: content.bytes };
  }
  const body = bodyPreferred(request, response);
  if (body === undefined) return { status, headers };
  if (typeof syntax !== 'string') throw syntax;
  headers['content-type'] = CONTENT_TYPES[syntax];
  const bytes = serialize(body, request.fhir, syntax, request.query.get('_pretty') === 'true');
  if (isExactRelease && revision)
    Object.assign(headers, headersOfRelease(request, revision, syntax, settings));
  const stored = body instanceof RawJson && body.bytes === bytes ? revision : undefined;
  return { status, headers, bytes, isLookup, isConditional: isExactRelease, stored };
}
