import { LRUCache } from 'lru-cache';
import { RE2JS, RE2JSException } from 're2js';

const MAX_PATTERN_LENGTH = 2000;
/** Matching takes time in proportion to this and to the text. `(a{999}){999}` is short, and huge. */
const MAX_PROGRAM_SIZE = 20_000;

export type LinearRegex = { matches: (text: string) => boolean } | { fault: string };

const compiled = new LRUCache<string, LinearRegex>({ max: 100 });

function compile(pattern: string): LinearRegex {
  if (pattern.length > MAX_PATTERN_LENGTH) {
    return { fault: `it is longer than ${MAX_PATTERN_LENGTH} characters` };
  }
  try {
    const regex = RE2JS.compile(pattern);
    if (regex.programSize() > MAX_PROGRAM_SIZE) return { fault: 'it repeats too much' };
    return { matches: (text) => regex.matches(text) };
  } catch (error) {
    if (error instanceof RE2JSException) return { fault: error.message };
    throw error;
  }
}

/**
 * An author's regular expression, which must match the whole text. It never backtracks, so it is
 * safe on the main thread. That rules out lookaround and backreferences.
 */
export function linearRegex(pattern: string): LinearRegex {
  let regex = compiled.get(pattern);
  if (regex === undefined) compiled.set(pattern, (regex = compile(pattern)));
  return regex;
}
