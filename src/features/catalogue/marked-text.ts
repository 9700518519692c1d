import { wordStartsIn } from '../../core/search/index/words.js';
import { folded } from '../../fhir/text/folding.js';

/** A stretch of text. `word` is the searched word that it matches, if any. */
export interface TextPart {
  text: string;
  word?: string;
}

/** How much of an excerpt comes before its first mark. */
const LEAD_LENGTH = 50;

/** Folding changes lengths: "ß" becomes "ss", and an accent may be a character of its own. */
function endOfMatch(text: string, start: number, word: string): number | undefined {
  let [end, read] = [start, ''];
  for (const sign of text.slice(start, start + 4 * word.length + 4)) {
    const plain = folded(sign);
    if (read.length >= word.length && plain !== '') break;
    read += plain;
    if (!word.startsWith(read.slice(0, word.length))) return undefined;
    end += sign.length;
  }
  return read.length >= word.length ? end : undefined;
}

function* marksIn(text: string, words: readonly string[]) {
  const plain = folded(text);
  const present = words.filter((word) => plain.includes(word)).sort((a, b) => b.length - a.length);
  if (present.length === 0) return;
  let reached = 0;
  for (const start of wordStartsIn(text)) {
    for (const word of present) {
      const end = start < reached ? undefined : endOfMatch(text, start, word);
      if (end === undefined) continue;
      reached = end;
      yield { start, end, word };
    }
  }
}

/** The whole text, with the words marked where a search finds them. `words` are from `wordsOf`. */
export function marked(text: string, words: readonly string[]): TextPart[] {
  const parts: TextPart[] = [];
  let at = 0;
  for (const { start, end, word } of marksIn(text, words)) {
    parts.push({ text: text.slice(at, start) }, { text: text.slice(start, end), word });
    at = end;
  }
  return [...parts, { text: text.slice(at) }].filter((part) => part.text !== '');
}

export const wordsMarkedIn = (parts: readonly TextPart[]): Set<string> =>
  new Set(parts.flatMap(({ word }) => word ?? []));

/** About `length` characters of the text, on one line, that hold the first of the words in it. */
export function excerptOf(whole: string, words: readonly string[], length: number): TextPart[] {
  const text = whole.replace(/\s+/g, ' ').trim();
  const [first = { start: 0, end: 0 }] = marksIn(text, words);
  let from = first.end + LEAD_LENGTH <= length ? 0 : Math.max(0, first.start - LEAD_LENGTH);
  if (text.length <= length) from = 0;
  // It is cut between words where there are spaces, and never inside a character.
  if (from > 0) from += text.slice(from, first.start).indexOf(' ') + 1;
  let to = Math.max(from + length, first.end);
  const space = text.lastIndexOf(' ', to);
  if (to < text.length && space >= Math.max(first.end, to - LEAD_LENGTH)) to = space;
  const kept = text.slice(from, to).replace(/^\p{Cs}|\p{Cs}$/gu, '');
  return marked(`${from > 0 ? '…' : ''}${kept}${to < text.length ? '…' : ''}`, words);
}

/** Markdown without the signs that only lay it out. */
export const withoutMarkup = (markdown: string): string =>
  markdown
    .replace(/!?\[([^[\]]*)\]\([^()]*\)/g, '$1')
    .replace(/^ {0,8}(#{1,6}|[*+-]) /gm, '')
    .replace(/\*\*|`/g, '')
    .replace(/(?<=^|\s)([*_]{1,2})(?=\w)([^*_\n]+)(?<=\S)\1(?!\w)/g, '$2');
