import { tokensOf, type Token } from './tokens.js';

export interface Position {
  line: number;
  column: number;
}

export interface Identifier {
  name: string;
  version?: string | undefined;
}

/** A `library`, `using` or `include` line. */
export interface Declaration extends Identifier, Position {
  /** Where a namespace, as in `example.org.Common`, stands before the name. */
  qualifier: { start: number; end: number };
}

export interface Header {
  library: Declaration | undefined;
  usings: Declaration[];
  includes: Declaration[];
}

const MAX_HEADER_TOKENS = 200_000;

export const describeIdentifier = ({ name, version }: Identifier): string =>
  version === undefined ? name : `${name} version '${version}'`;

export const keyOf = ({ name, version }: Identifier): string => JSON.stringify([name, version]);

const isWord = (token: Token | undefined, word: string) =>
  token?.kind === 'word' && token.text === word;
const isName = (token: Token | undefined): token is Token =>
  token?.kind === 'word' || token?.kind === 'identifier';

/** Asked in the order of the text, it reads the text once. */
function positionFinder(cql: string): (offset: number) => Position {
  let [line, lineStart, read] = [1, 0, 0];
  return (offset) => {
    for (; read < offset; read++) if (cql[read] === '\n') [line, lineStart] = [line + 1, read + 1];
    return { line, column: offset - lineStart + 1 };
  };
}

function declarationAt(
  tokens: readonly Token[],
  index: number,
): Omit<Declaration, keyof Position> | undefined {
  const first = tokens[index];
  if (!isName(first)) return undefined;
  while (tokens[index + 1]?.text === '.' && isName(tokens[index + 2])) index += 2;
  const [name = first, keyword, version] = tokens.slice(index, index + 3);
  return {
    name: name.text,
    version: isWord(keyword, 'version') && version?.kind === 'string' ? version.text : undefined,
    qualifier: { start: first.start, end: name.start },
  };
}

/** What CQL calls itself and what it needs, read without the compiler. */
export function headerOf(cql: string): Header {
  const tokens: Token[] = [];
  for (const token of tokensOf(cql)) {
    if (isWord(token, 'define') || tokens.push(token) >= MAX_HEADER_TOKENS) break;
  }
  const header: Header = { library: undefined, usings: [], includes: [] };
  const positionOf = positionFinder(cql);
  for (const [index, { kind, text, start }] of tokens.entries()) {
    const isKeyword =
      text === 'using' || text === 'include' || (text === 'library' && !header.library);
    if (kind !== 'word' || !isKeyword || tokens[index - 1]?.text === '.') continue;
    const declared = declarationAt(tokens, index + 1);
    if (declared === undefined) continue;
    const declaration = { ...declared, ...positionOf(start) };
    if (text === 'library') header.library = declaration;
    else header[text === 'using' ? 'usings' : 'includes'].push(declaration);
  }
  return header;
}

/** A repository has no table of namespaces, so names stand alone. Lines and columns stay as they are. */
export function withoutNamespaces(cql: string): string {
  const { library, usings, includes } = headerOf(cql);
  return [...(library ? [library] : []), ...usings, ...includes]
    .filter(({ qualifier }) => qualifier.end > qualifier.start)
    .reduce(
      (text, { qualifier: { start, end } }) =>
        text.slice(0, start) + text.slice(start, end).replace(/\S/g, ' ') + text.slice(end),
      cql,
    );
}
