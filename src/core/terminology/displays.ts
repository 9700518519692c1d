import { asObject, asString, objectsIn, type JsonObject } from '../../fhir/json.js';
import type { CodeSystem, Concept } from './code-system.js';

/** A way to name a concept: its display, or one of its designations. */
export interface Term {
  value: string;
  language: string | undefined;
  /** A designation as it is written. A display has none. */
  designation?: JsonObject;
}

/** The tags of `de, en-GB;q=0.8`, most wanted first. None if any language will do. */
export function languagesIn(text: string | undefined): string[] {
  return (text ?? '')
    .split(',')
    .map((part) => {
      const [tag = '', weight = '1'] = part.split(/;\s*q=/).map((it) => it.trim());
      return { tag: tag.toLowerCase(), weight: Number(weight) };
    })
    .filter(({ tag, weight }) => tag !== '' && tag !== '*' && weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => tag);
}

/** `de` and `de-CH` go together. A term with no language goes with any. */
export function isInLanguage({ language }: Pick<Term, 'language'>, wanted: string): boolean {
  const own = language?.toLowerCase() ?? wanted;
  return own === wanted || own.startsWith(`${wanted}-`) || wanted.startsWith(`${own}-`);
}

/** Those of a concept, of an entry of a value set, or of a supplement's concept. */
export function termsIn(element: JsonObject, language: unknown): Term[] {
  const terms: Term[] = [];
  if (typeof element.display === 'string') {
    terms.push({ value: element.display, language: asString(language) });
  }
  for (const designation of objectsIn(element.designation)) {
    const value = asString(designation.value);
    if (value)
      terms.push({ value, language: asString(designation.language ?? language), designation });
  }
  return terms;
}

export const termsOf = (
  system: CodeSystem,
  concept: Concept,
  supplements: readonly CodeSystem[] = [],
): Term[] =>
  [system, ...supplements.filter((it) => it.isSupplementOf(system))].flatMap((holder) => {
    const { element } = holder.concepts.get(concept.code) ?? {};
    return element ? termsIn(element, holder.resource.language) : [];
  });

const isDefinition = ({ designation }: Term): boolean =>
  asObject(designation?.use)?.code === 'definition';

/** The term in the most wanted language that has one, or else the display. */
export function displayAmong(terms: readonly Term[], languages: readonly string[]) {
  const named = terms.filter((it) => it.language !== undefined && !isDefinition(it));
  for (const language of languages) {
    const term =
      named.find((it) => it.language?.toLowerCase() === language) ??
      named.find((it) => isInLanguage(it, language));
    if (term !== undefined) return term.value;
  }
  return terms.find(({ designation }) => designation === undefined)?.value;
}

/** `other-language`: it is a term of the concept, which has none in the wanted languages. */
export type DisplayVerdict = 'right' | 'other-language' | 'wrong';

export function judgeDisplay(
  display: string,
  terms: readonly Term[],
  languages: readonly string[],
): DisplayVerdict {
  const isMeant = ({ value }: Term) => value.toLowerCase() === display.toLowerCase();
  const wanted = terms.filter(
    (term) => languages.length === 0 || languages.some((it) => isInLanguage(term, it)),
  );
  if (terms.length === 0 || wanted.some(isMeant)) return 'right';
  return wanted.length === 0 && terms.some(isMeant) ? 'other-language' : 'wrong';
}
