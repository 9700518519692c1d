import { bytesOf } from '../../../fhir/attachment.js';
import { definitionsOf, type Definitions } from '../../../fhir/definitions.js';
import { Refusal } from '../../../fhir/errors.js';
import {
  asString,
  isObject,
  isResource,
  type Json,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { folded } from '../../../fhir/text/folding.js';
import { charsetOf, essenceOf } from '../../../fhir/text/media-type.js';
import { decodeText } from '../../../fhir/text/text.js';

const MAX_WORD_LENGTH = 64;
// A whole body of different words would take gigabytes to index.
const MAX_TEXT_LENGTH = 8_000_000;
// Chinese and Japanese put no spaces between words, so each of their signs is one.
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu;
const WORD = /[\p{L}\p{N}\p{M}]+/gu;
const ENTITIES: Record<string, string | undefined> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
};

/** The words of a text, without case and accents. */
export function wordsOf(text: string): string[] {
  const isAscii = !/[^\0-~]/.test(text);
  const words = isAscii
    ? text.toLowerCase().match(/[a-z0-9]+/g)
    : folded(text).replace(UNSPACED, ' $& ').match(WORD);
  return (words ?? []).map((word) =>
    word.length > MAX_WORD_LENGTH ? word.slice(0, MAX_WORD_LENGTH).replace(/\p{Cs}$/u, '') : word,
  );
}

/** Names in CQL are in camel case, and `Screening` should find `DiabetesScreening`. */
const humpsOf = (text: string): string =>
  text
    .match(/(?<=[a-z0-9])[A-Z][A-Za-z0-9]*?(?![a-z0-9])|(?<=[A-Z])[A-Z][a-z][a-z0-9]*/g)
    ?.join(' ') ?? '';

const textOfNarrative = (div: string): string =>
  div
    .replace(/<[^<>]*>/g, ' ')
    .replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(\w+));/gi, (_, number?: string, name?: string) =>
      number === undefined
        ? (ENTITIES[name ?? ''] ?? ' ')
        : String.fromCodePoint(Number(`0${number}`)),
    );

function textOfAttachment(attachment: JsonObject): string {
  const contentType = asString(attachment.contentType) ?? '';
  const bytes = /^text\/(?!xml)|^application\/cql$/.test(essenceOf(contentType))
    ? bytesOf(attachment)
    : undefined;
  try {
    return bytes === undefined ? '' : decodeText(bytes, charsetOf(contentType));
  } catch (error) {
    if (error instanceof Refusal) return bytes?.toString() ?? '';
    throw error;
  }
}

class TextCollector {
  readonly prose: string[] = [];
  readonly other: string[] = [];

  constructor(private readonly definitions: Definitions) {}

  visit(value: Json | undefined, type: string): void {
    if (Array.isArray(value)) {
      for (const item of value) this.visit(item, type);
    } else if (typeof value === 'string') {
      if (type === 'xhtml') this.prose.push(textOfNarrative(value));
      else if (type === 'string' || type === 'markdown') this.prose.push(value);
      else if (type !== 'base64Binary' && type !== 'instant') this.other.push(value);
    } else if (isObject(value)) {
      if (type === 'Attachment') this.prose.push(textOfAttachment(value));
      const { members } = this.definitions.structureOf(
        type === 'Resource' && isResource(value) ? value.resourceType : type,
      );
      for (const [key, child] of Object.entries(value)) {
        const childType = key.startsWith('_') ? 'Element' : members.get(key)?.type;
        if (childType !== undefined && key !== 'versionId') this.visit(child, childType);
      }
    }
  }
}

/** Each word once. `prose` is what people wrote, CQL included; `other` is codes, urls and dates. */
export function searchableWordsOf(
  resource: Resource,
  fhir: FhirRelease,
): { prose: string[]; other: string[] } {
  const collector = new TextCollector(definitionsOf(fhir));
  collector.visit(resource, 'Resource');
  const text = collector.prose.join(' ').slice(0, MAX_TEXT_LENGTH);
  const prose = new Set([...wordsOf(text), ...wordsOf(humpsOf(text))]);
  const other = new Set(wordsOf(collector.other.join(' ').slice(0, MAX_TEXT_LENGTH)));
  return { prose: [...prose], other: [...other].filter((word) => !prose.has(word)) };
}
