import { CQL_KEYWORDS } from '../../../src/fhir/text/cql-keywords';

export type TokenKind = 'comment' | 'string' | 'name' | 'number' | 'keyword' | 'plain' | 'changed';

export interface Token {
  kind: TokenKind;
  text: string;
}

const PATTERNS: [TokenKind, RegExp][] = [
  ['comment', /\/\/.*/y],
  ['string', /'(?:\\.|[^'\\])*'?/y],
  ['name', /"(?:\\.|[^"\\])*"?|`[^`]*`?/y],
  ['number', /@[\dT][\d\-:.TZ+]*|\d+(?:\.\d+)?/y],
  // After a dot, a word such as `code` is an element's name.
  ['plain', /\.?[A-Za-z_]\w*|\s+/y],
];

/** The token at a place in a line. `state` carries a block comment from line to line. */
export function tokenAt(line: string, start: number, state: { isInComment: boolean }): Token {
  if (state.isInComment || line.startsWith('/*', start)) {
    const end = line.indexOf('*/', state.isInComment ? start : start + 2);
    state.isInComment = end < 0;
    return { kind: 'comment', text: line.slice(start, end < 0 ? undefined : end + 2) };
  }
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = start;
    const text = pattern.exec(line)?.[0];
    if (text) return { kind: CQL_KEYWORDS.has(text) ? 'keyword' : kind, text };
  }
  return { kind: 'plain', text: line.charAt(start) };
}

export const linesOf = (text: string): string[] =>
  text.replace(/(\r\n?|\n)$/, '').split(/\r\n?|\n/);

export function tokensByLine(cql: string): Token[][] {
  const state = { isInComment: false };
  return linesOf(cql).map((line) => {
    const tokens: Token[] = [];
    for (let start = 0; start < line.length;) {
      const token = tokenAt(line, start, state);
      const last = tokens.at(-1);
      if (last?.kind === token.kind) last.text += token.text;
      else tokens.push(token);
      start += token.text.length;
    }
    return tokens;
  });
}
