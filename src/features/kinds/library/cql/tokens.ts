export interface Token {
  /** Without its quotes and escapes. */
  text: string;
  kind: 'word' | 'identifier' | 'string' | 'sign';
  start: number;
  end: number;
}

export const isWord = (token: Token | undefined, word: string): boolean =>
  token?.kind === 'word' && token.text === word;
export const isSign = (token: Token | undefined, signs: string): boolean =>
  token?.kind === 'sign' && signs.includes(token.text);
export const isName = (
  token: Token | undefined,
): token is Token & { kind: 'word' | 'identifier' } =>
  token?.kind === 'word' || token?.kind === 'identifier';

const WORD = /\w+/y;
const SPACE_OR_LINE_COMMENT = /\s+|\/\/[^\r\n]*/y;

function endOfMatch(pattern: RegExp, cql: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(cql) ? pattern.lastIndex : undefined;
}

function endOfGap(cql: string, start: number): number | undefined {
  if (!cql.startsWith('/*', start)) return endOfMatch(SPACE_OR_LINE_COMMENT, cql, start);
  const close = cql.indexOf('*/', start + 2);
  return close < 0 ? cql.length : close + 2;
}

function tokenAt(cql: string, start: number): Token {
  const first = cql.charAt(start);
  if ('\'"`'.includes(first)) {
    let close = start + 1;
    while (close < cql.length && cql[close] !== first) close += cql[close] === '\\' ? 2 : 1;
    const text = cql.slice(start + 1, close).replace(/\\(['"`\\/])/g, '$1');
    return { text, kind: first === "'" ? 'string' : 'identifier', start, end: close + 1 };
  }
  const end = endOfMatch(WORD, cql, start);
  return end === undefined
    ? { text: first, kind: 'sign', start, end: start + 1 }
    : { text: cql.slice(start, end), kind: 'word', start, end };
}

/** CQL without its white space and comments. Any text can be read this way. */
export function* tokensOf(cql: string): Generator<Token> {
  for (let at = 0; at < cql.length;) {
    const afterGap = endOfGap(cql, at);
    if (afterGap === undefined) {
      const token = tokenAt(cql, at);
      yield token;
      at = token.end;
    } else {
      at = afterGap;
    }
  }
}
