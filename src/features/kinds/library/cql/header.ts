import { isName, isWord, tokensOf, type Token } from './tokens.js';

export interface Position {
  line: number;
  column: number;
}

export interface Identifier {
  name: string;
  version?: string | undefined;
}

/** From `start` up to `end`, in the text. */
export interface Span {
  start: number;
  end: number;
}

/** A `library`, `using` or `include` line. */
export interface Declaration extends Identifier, Position {
  /** A package's id, as in `example.org.Common`. */
  namespace: string | undefined;
  /** The qualifier is the namespace with its last dot, and is empty if there is none. */
  spans: { qualifier: Span; name: Span; version: Span | undefined };
  hasAlias: boolean;
}

/** A `valueset` or `codesystem` line. */
export interface TerminologyDeclaration extends Identifier {
  kind: 'valueset' | 'codesystem';
  url: string;
}

export interface Header {
  library: Declaration | undefined;
  usings: Declaration[];
  includes: Declaration[];
  terminology: TerminologyDeclaration[];
}

const MAX_HEADER_TOKENS = 200_000;

export const describeIdentifier = ({ name, version }: Identifier): string =>
  version === undefined ? name : `${name} version '${version}'`;

export const keyOf = ({ name, version }: Identifier): string => JSON.stringify([name, version]);

/** Asked in the order of the text, it reads the text once. */
export function positionFinder(cql: string): (offset: number) => Position {
  let [line, lineStart, read] = [1, 0, 0];
  return (offset) => {
    for (; read < offset; read++) if (cql[read] === '\n') [line, lineStart] = [line + 1, read + 1];
    return { line, column: offset - lineStart + 1 };
  };
}

/** The string of a `version` clause that begins at the index. */
function versionAt(tokens: readonly Token[], index: number): Token | undefined {
  const version = tokens[index + 1];
  return isWord(tokens[index], 'version') && version?.kind === 'string' ? version : undefined;
}

export function declarationAt(
  tokens: readonly Token[],
  index: number,
): Omit<Declaration, keyof Position> | undefined {
  const first = tokens[index];
  if (!isName(first)) return undefined;
  const qualifiers: string[] = [];
  for (; tokens[index + 1]?.text === '.' && isName(tokens[index + 2]); index += 2)
    qualifiers.push(tokens[index]?.text ?? '');
  const [name = first, version] = [tokens[index], versionAt(tokens, index + 1)];
  return {
    namespace: qualifiers.join('.') || undefined,
    name: name.text,
    version: version?.text,
    spans: { qualifier: { start: first.start, end: name.start }, name, version },
    hasAlias: isWord(tokens[index + (version ? 3 : 1)], 'called'),
  };
}

export function terminologyAt(tokens: readonly Token[], index: number): TerminologyDeclaration[] {
  const [keyword, name, colon, url] = tokens.slice(index, index + 4);
  const kind = keyword?.text as TerminologyDeclaration['kind'];
  if (!isName(name) || colon?.text !== ':' || url?.kind !== 'string' || url.text === '') return [];
  return [{ kind, name: name.text, url: url.text, version: versionAt(tokens, index + 4)?.text }];
}

/** What CQL calls itself and what it needs, read without the compiler. */
export function headerOf(cql: string): Header {
  const tokens: Token[] = [];
  for (const token of tokensOf(cql)) {
    if (isWord(token, 'define') || tokens.push(token) >= MAX_HEADER_TOKENS) break;
  }
  const header: Header = { library: undefined, usings: [], includes: [], terminology: [] };
  const positionOf = positionFinder(cql);
  for (const [index, { kind, text, start }] of tokens.entries()) {
    if (kind === 'word' && (text === 'valueset' || text === 'codesystem'))
      header.terminology.push(...terminologyAt(tokens, index));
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

export interface TextEdit extends Span {
  text: string;
}

/** The edits may not overlap. */
export const edited = (cql: string, edits: readonly TextEdit[]): string =>
  edits
    .toSorted((a, b) => b.start - a.start || b.end - a.end)
    .reduce(
      (result, { start, end, text }) => result.slice(0, start) + text + result.slice(end),
      cql,
    );

export const quotedIn = (quote: "'" | '"', text: string): string =>
  quote + text.replace(/['"\\]/g, '\\$&') + quote;
