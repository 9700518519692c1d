import { bytesOf } from '../../../fhir/attachment.js';
import { BadParameter, NotSupported, Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asObject, asString, isResource, type Json, type Resource } from '../../../fhir/json.js';
import { parseJson } from '../../../fhir/json-parser.js';
import { decodeText } from '../../../fhir/text/text.js';
import type { FhirRequest, Payload } from '../exchange.js';
import { splitTarget } from '../router.js';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];

export class EntryPayload implements Payload {
  readonly contentType = undefined;

  constructor(
    readonly content: Resource | undefined,
    private readonly maxDepth: number,
  ) {}

  resource(): Promise<Resource | undefined> {
    return Promise.resolve(this.content);
  }

  /** In a Bundle, a JSON Patch travels as a Binary. */
  json(): Promise<Json> {
    const bytes = this.content?.resourceType === 'Binary' ? bytesOf(this.content) : undefined;
    return Promise.resolve(
      bytes ? parseJson(decodeText(bytes), { maxDepth: this.maxDepth }) : (this.content ?? null),
    );
  }

  stream(): never {
    throw new NotSupported('This request cannot be part of a Bundle. Send it by itself.');
  }
}

export interface Entry extends FhirRequest {
  index: number;
  fullUrl: string | undefined;
  payload: EntryPayload;
}

/** The request that an entry of a batch or transaction stands for. */
export function readEntry(json: Json, index: number, outer: FhirRequest, maxDepth: number): Entry {
  const { request, resource, fullUrl } = asObject(json) ?? {};
  const field = (name: string) => asString(asObject(request)?.[name]);
  const [method, url] = [field('method'), field('url')];
  if (method === undefined || url === undefined)
    throw new BadParameter('The entry needs request.method and request.url.');
  if (!METHODS.includes(method))
    throw new BadParameter(`The method ${quoted(method)} is none of ${METHODS.join(', ')}.`);
  if (resource !== undefined && !isResource(resource))
    throw new BadParameter("The entry's resource has no resourceType.");
  const relative = url.startsWith(`${outer.base}/`) ? url.slice(outer.base.length) : url;
  if (/^[a-z][a-z0-9+.-]*:/i.test(relative))
    throw new BadParameter(
      `The url ${quoted(url)} must be relative to the base, as Library/example is.`,
    );

  const { caller, fhir, base } = outer;
  const headers = {
    prefer: outer.headers.prefer,
    'if-match': field('ifMatch'),
    'if-none-match': field('ifNoneMatch'),
    'if-none-exist': field('ifNoneExist'),
    'if-modified-since': field('ifModifiedSince'),
  };
  const payload = new EntryPayload(resource, maxDepth);
  return {
    caller,
    fhir,
    base,
    method,
    ...splitTarget(relative),
    headers,
    payload,
    isEntry: true,
    index,
    fullUrl: asString(fullUrl),
  };
}

/** Runs one entry's work, and makes any refusal name that entry. */
export async function inEntry<T>(index: number, work: () => Promise<T> | T): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const at = (path: string | undefined) =>
      `Bundle.entry[${index}]${path?.replace(/^\w*/, '.resource') ?? ''}`;
    throw new Refusal(
      error.kind,
      error.findings.map((finding) => ({ ...finding, path: at(finding.path) })),
    );
  }
}
