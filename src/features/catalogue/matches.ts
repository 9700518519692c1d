import { visitSearchedTexts, type TextKind } from '../../core/search/index/words.js';
import type { Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import { folded } from '../../fhir/text/folding.js';
import { excerptOf, marked, wordsMarkedIn, type TextPart } from './marked-text.js';

/** A place in an artifact where a search found words. */
export interface Match {
  element: string;
  /** These two are set inside an attachment. */
  contentType?: string | undefined;
  line?: number | undefined;
  parts: TextPart[];
}

interface Passage extends Omit<Match, 'parts'> {
  text: string;
  rank: number;
}

const EXCERPT_LENGTH = 160;
const MAX_MATCHES = 3;
/** A value set may have one word in 50,000 displays, and the first few serve as well as any. */
const MAX_ALIKE_PASSAGES = 20;

const BEST_FIRST: TextKind[] = ['attachment', 'prose', 'other', 'narrative'];
/** Tools fill these with copies of what people wrote elsewhere. */
const DERIVED = new Set([
  'contained',
  'extension',
  'meta',
  'dataRequirement',
  'parameter',
  'relatedArtifact',
]);

function passagesWith(resource: Resource, fhir: FhirRelease, words: readonly string[]): Passage[] {
  const passages: Passage[] = [];
  const counts = new Map<string, number>();
  visitSearchedTexts(resource, fhir, (whole, kind, element, contentType) => {
    const rank = BEST_FIRST.indexOf(kind) + (DERIVED.has(element) ? BEST_FIRST.length : 0);
    const isAttachment = kind === 'attachment';
    for (const [index, text] of (isAttachment ? whole.split(/\r\n?|\n/) : [whole]).entries()) {
      const plain = folded(text);
      const held = words.filter((word) => plain.includes(word));
      if (held.length === 0) continue;
      const group = `${rank} ${held.join()}`;
      const count = counts.get(group) ?? 0;
      if (count >= MAX_ALIKE_PASSAGES || marked(text, held).every(({ word }) => !word)) continue;
      counts.set(group, count + 1);
      passages.push({
        element,
        contentType,
        line: isAttachment ? index + 1 : undefined,
        text,
        rank,
      });
    }
  });
  return passages.sort((a, b) => a.rank - b.rank);
}

/** A few excerpts that between them show the words. Each shows as many of the rest as any does. */
export function matchesIn(
  resource: Resource,
  fhir: FhirRelease,
  words: readonly string[],
): Match[] {
  const passages = passagesWith(resource, fhir, words);
  const matches: Match[] = [];
  for (let unseen = words; unseen.length > 0 && matches.length < MAX_MATCHES;) {
    let [best, shown]: [Match | undefined, Set<string>] = [undefined, new Set()];
    for (const { text, rank, ...place } of passages) {
      const parts = excerptOf(text, unseen, EXCERPT_LENGTH);
      const found = wordsMarkedIn(parts);
      if (found.size > shown.size) [best, shown] = [{ ...place, parts }, found];
    }
    if (best === undefined) break;
    matches.push(best);
    unseen = unseen.filter((word) => !shown.has(word));
  }
  return matches;
}
