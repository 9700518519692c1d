import { diffWordsWithSpace } from 'diff';
import type { Token } from '../../../code/cql-tokens';

/** With more edits than this, it is another line, and marking words would not help. */
const MOST_EDITS = 12;

const textOf = (tokens: Token[]): string => tokens.map(({ text }) => text).join('');

/** A line's tokens, split so that the words which its counterpart lacks can be marked. */
export function withChangedWords(line: Token[], counterpart: Token[] | undefined): Token[] {
  const parts =
    counterpart &&
    diffWordsWithSpace(textOf(counterpart), textOf(line), { maxEditLength: MOST_EDITS });
  if (!parts) return line;
  const rest = line.map((token) => ({ ...token }));
  const marked: Token[] = [];
  for (const { value, added } of parts.filter(({ removed }) => !removed)) {
    for (let wanted = value.length; wanted > 0 && rest[0];) {
      const text = rest[0].text.slice(0, wanted);
      marked.push({ kind: added ? 'changed' : rest[0].kind, text });
      wanted -= text.length;
      rest[0].text = rest[0].text.slice(text.length);
      if (rest[0].text === '') rest.shift();
    }
  }
  return marked;
}
