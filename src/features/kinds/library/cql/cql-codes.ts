import { positionFinder, type Position } from './header.js';
import { isName, isSign, isWord, tokensOf } from './tokens.js';

/** A code that CQL writes, as a declaration or as `Code '…' from …`. */
export interface CqlCode extends Position {
  code: string;
  /** The name of its code system's declaration. */
  system: string;
  /** What the library that declares it is called, unless it is this one. */
  library: string | undefined;
}

/** Read without the compiler. */
export function codesIn(cql: string): CqlCode[] {
  const tokens = [...tokensOf(cql)];
  const positionOf = positionFinder(cql);
  return tokens.flatMap(({ kind, text, start }, index) => {
    if (kind !== 'string' || !isWord(tokens[index + 1], 'from')) return [];
    const [keyword, before] = [tokens[index - 3], tokens[index - 1]];
    if (!isWord(before, 'Code') && !(isWord(keyword, 'code') && isSign(before, ':'))) return [];
    const [first, dot, second] = tokens.slice(index + 2, index + 5);
    if (!isName(first)) return [];
    const [library, system] =
      isSign(dot, '.') && isName(second) ? [first.text, second.text] : [undefined, first.text];
    return { code: text, system, library, ...positionOf(start) };
  });
}
