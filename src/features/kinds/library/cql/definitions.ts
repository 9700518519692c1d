import type { Resource } from '../../../../fhir/json.js';
import { cqlSourceOf } from './cql-attachments.js';
import { tokensOf, type Token } from './tokens.js';

/** What a Library's CQL defines, private or not. */
export interface CqlDefinitions {
  /** From its `library` line. */
  library: string | undefined;
  expressions: Set<string>;
  functions: Set<string>;
}

const MODIFIERS = new Set(['public', 'private', 'fluent', 'function']);

/** Read without the compiler, so any text has them. */
export function definitionsInText(cql: string): Omit<CqlDefinitions, 'library'> {
  const [expressions, functions] = [new Set<string>(), new Set<string>()];
  /** The words since `define`, until the name comes. */
  let modifiers: string[] | undefined;
  let previous: Token | undefined;
  for (const token of tokensOf(cql)) {
    const word = token.kind === 'word' ? token.text : '';
    if (modifiers === undefined) {
      if (word === 'define' && previous?.text !== '.') modifiers = [];
    } else if (MODIFIERS.has(word) && !modifiers.includes('function')) {
      modifiers.push(word);
    } else {
      (modifiers.includes('function') ? functions : expressions).add(token.text);
      modifiers = undefined;
    }
    previous = token;
  }
  return { expressions, functions };
}

/** Nothing if it has no CQL. */
export function definitionsIn(library: Resource): CqlDefinitions | undefined {
  const source = cqlSourceOf(library);
  return source && { library: source.header.library?.name, ...definitionsInText(source.cql) };
}
