import type { Json } from '../../../../../src/fhir/json';
import { primitiveInWords } from '../../../elements/datatype-text';

/** Our own words, the script's literal values, and canonicals that may be links. */
export type Phrase = (string | { literal: string } | { canonical: string })[];

/** In say`Read ${id}`, a text is shown as a literal, and a phrase is put in as it is. */
export const say = (words: TemplateStringsArray, ...values: (Phrase | string)[]): Phrase =>
  words.flatMap((word, index) => {
    const value = values[index] ?? [];
    return [word, ...(typeof value === 'string' ? [{ literal: value }] : value)];
  });

/** Leaves out what is not there. */
export const joined = (separator: string, phrases: (Phrase | false | undefined | '')[]): Phrase =>
  phrases
    .filter((phrase) => Array.isArray(phrase))
    .flatMap((phrase, index) => (index === 0 ? phrase : [separator, ...phrase]));

/** An element's value, whatever primitive it was written as. Empty if it is absent. */
export const stated = (value: Json | undefined): string => primitiveInWords(value);
