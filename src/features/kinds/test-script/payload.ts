import { Refusal } from '../../../fhir/errors.js';
import {
  isResource,
  jsonBytes,
  stringifyJson,
  type Json,
  type Resource,
} from '../../../fhir/json.js';
import { parseJson } from '../../../fhir/json-parser.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { charsetOf, type Syntax } from '../../../fhir/text/media-type.js';
import { decodeText } from '../../../fhir/text/text.js';
import { parseXml } from '../../../fhir/xml/parse.js';
import { stringifyXml } from '../../../fhir/xml/stringify.js';
import { Mismatch } from './results.js';

export interface ParseSettings {
  fhir: FhirRelease;
  maxDepth: number;
}

/** The body of a fixture, a request or a response. It is read only when something asks about it. */
export class Payload {
  private parsed: Json | undefined;

  constructor(
    readonly bytes: Buffer,
    private readonly reading: ParseSettings,
    private readonly contentType?: string,
  ) {}

  static of(json: Json, reading: ParseSettings): Payload {
    return new Payload(jsonBytes(json), reading);
  }

  get text(): string {
    return this.orMismatch(() => decodeText(this.bytes, charsetOf(this.contentType)));
  }

  get syntax(): Syntax {
    return this.text.trimStart().startsWith('<') ? 'xml' : 'json';
  }

  get json(): Json {
    if (this.bytes.length === 0) throw new Mismatch('There is no body.');
    const { fhir, maxDepth } = this.reading;
    return (this.parsed ??= this.orMismatch(() =>
      this.syntax === 'xml'
        ? parseXml(this.text, fhir, { maxDepth })
        : parseJson(this.text, { maxDepth }),
    ));
  }

  get resource(): Resource {
    const { json } = this;
    if (!isResource(json)) throw new Mismatch('The body is no FHIR resource.');
    return json;
  }

  get resourceIfAny(): Resource | undefined {
    try {
      return this.resource;
    } catch (error) {
      if (error instanceof Mismatch) return undefined;
      throw error;
    }
  }

  /** As it is if it has that syntax, so that a script can send what is not valid. */
  textAs(syntax: Syntax): string {
    if (this.bytes.length > 0 && syntax === this.syntax) return this.text;
    return syntax === 'json'
      ? stringifyJson(this.json)
      : this.orMismatch(() => stringifyXml(this.resource, this.reading.fhir));
  }

  private orMismatch<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw error instanceof Refusal
        ? new Mismatch(`The body cannot be read. ${error.message}`)
        : error;
    }
  }
}
