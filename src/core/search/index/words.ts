import { bytesOf } from '../../../fhir/attachment.js';
import { definitionsOf } from '../../../fhir/definitions.js';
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

/** All that a searched word may be the start of. */
export const wordsAndHumpsOf = (text: string): string[] => [
  ...wordsOf(text),
  ...wordsOf(humpsOf(text)),
];

const WORD_START = new RegExp(
  `(?<![\\p{L}\\p{N}\\p{M}])[\\p{L}\\p{N}]|${UNSPACED.source}|(?<=${UNSPACED.source})[\\p{L}\\p{N}]|(?<=[a-z0-9])[A-Z]|(?<=[A-Z])[A-Z](?=[a-z])`,
  'gu',
);

/** The offsets in a text at which a searched word may begin: each word, and each hump of one. */
export function* wordStartsIn(text: string): Generator<number> {
  for (const { index } of text.matchAll(WORD_START)) yield index;
}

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

/** `other` is codes, urls and dates. The rest is what people wrote. */
export type TextKind = 'prose' | 'narrative' | 'attachment' | 'other';

/** Visits every text that a search reads. `element` is the top-level one that it is inside of. */
export function visitSearchedTexts(
  resource: Resource,
  fhir: FhirRelease,
  found: (text: string, kind: TextKind, element: string, contentType?: string) => void,
): void {
  const definitions = definitionsOf(fhir);
  function visit(value: Json | undefined, type: string, element: string): void {
    if (Array.isArray(value)) {
      for (const item of value) visit(item, type, element);
    } else if (typeof value === 'string') {
      if (type === 'xhtml') found(textOfNarrative(value), 'narrative', element);
      else if (type === 'string' || type === 'markdown') found(value, 'prose', element);
      else if (type !== 'base64Binary' && type !== 'instant') found(value, 'other', element);
    } else if (isObject(value)) {
      if (type === 'Attachment')
        found(textOfAttachment(value), 'attachment', element, asString(value.contentType));
      const { members } = definitions.structureOf(
        type === 'Resource' && isResource(value) ? value.resourceType : type,
      );
      for (const key of Object.keys(value)) {
        const childType = key.startsWith('_') ? 'Element' : members.get(key)?.type;
        if (childType !== undefined && key !== 'versionId')
          visit(value[key], childType, element || key);
      }
    }
  }
  visit(resource, 'Resource', '');
}

/** Most of a long text repeats, and no word spans a space, so the patterns need see each stretch once. */
const withoutRepeats = (texts: readonly string[]): string =>
  [...new Set(texts.join(' ').slice(0, MAX_TEXT_LENGTH).split(' '))].join(' ');

/** Each word once. `prose` is what people wrote, CQL included; `other` is codes, urls and dates. */
export function searchableWordsOf(
  resource: Resource,
  fhir: FhirRelease,
): { prose: string[]; other: string[] } {
  const [written, coded]: [string[], string[]] = [[], []];
  visitSearchedTexts(resource, fhir, (it, kind) => (kind === 'other' ? coded : written).push(it));
  const prose = new Set(wordsAndHumpsOf(withoutRepeats(written)));
  const other = new Set(wordsOf(withoutRepeats(coded)));
  return { prose: [...prose], other: [...other].filter((word) => !prose.has(word)) };
}
