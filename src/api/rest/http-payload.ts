import type { IncomingMessage } from 'node:http';
import { NotSupported, Unreadable } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { isResource, type Json, type Resource } from '../../fhir/json.js';
import { parseJson } from '../../fhir/json-parser.js';
import type { FhirRelease } from '../../fhir/release.js';
import { essenceOf, syntaxOf } from '../../fhir/text/media-type.js';
import { parseXml } from '../../fhir/xml/parse.js';
import type { Settings } from '../../settings.js';
import {
  bodyLimitOf,
  chunksOfBody,
  jsonOfBody,
  textOfBody,
  type BodyLimit,
} from '../http/request-body.js';
import type { Payload } from './exchange.js';
import { fhirVersionFault } from './representation.js';

// What curl and fetch send when they are told no type.
const UNSPECIFIC = new Set([
  '',
  'application/x-www-form-urlencoded',
  'text/plain',
  'application/octet-stream',
]);

export class HttpPayload implements Payload {
  constructor(
    private readonly request: IncomingMessage,
    private readonly fhir: FhirRelease,
    private readonly settings: Settings,
  ) {}

  get contentType(): string | undefined {
    return this.request.headers['content-type'];
  }

  async resource(): Promise<Resource | undefined> {
    this.demandThisVersion();
    const text = await textOfBody(this.request, this.settings);
    const first = /\S/.exec(text)?.[0];
    if (first === undefined) return undefined;
    const type = essenceOf(this.contentType ?? '');
    const syntax = UNSPECIFIC.has(type) ? { '{': 'json', '<': 'xml' }[first] : syntaxOf(type);
    if (syntax === undefined) {
      const message = `A body of type ${quoted(type)} is not read here. Send application/fhir+json or application/fhir+xml.`;
      throw new NotSupported(message, 'unsupported-media-type');
    }
    const { maxDepth } = this.settings;
    const parsed =
      syntax === 'xml' ? parseXml(text, this.fhir, { maxDepth }) : parseJson(text, { maxDepth });
    if (!isResource(parsed))
      throw new Unreadable(
        'The body is no FHIR resource: it must be a JSON object with a resourceType.',
      );
    return parsed;
  }

  json(): Promise<Json> {
    return jsonOfBody(this.request, this.settings);
  }

  stream(limit: BodyLimit = bodyLimitOf(this.settings)): AsyncIterable<Buffer> {
    this.demandThisVersion();
    return chunksOfBody(this.request, limit);
  }

  private demandThisVersion(): void {
    const fault = fhirVersionFault(this.contentType ?? '', this.fhir);
    if (fault !== undefined) throw new NotSupported(fault, 'unsupported-media-type');
  }
}
