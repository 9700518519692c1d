// Splits CQL into what it declares, without the compiler, so that broken CQL has an outline too.
import { formatCanonical } from '../../../../../versioning/canonical.js';
import { declarationAt, terminologyAt, type Span } from '../header.js';
import { isName, isSign, isWord, tokensOf, type Token } from '../tokens.js';

export type DeclarationKind =
  | 'include'
  | 'codesystem'
  | 'valueset'
  | 'code'
  | 'concept'
  | 'parameter'
  | 'expression'
  | 'function';

export interface Declared extends Span {
  kind: DeclarationKind;
  /** Of an include, the name that it is called by. */
  name: string;
  /** Of an include, the span has the library's own name. */
  nameSpan: Span;
  isPrivate: boolean;
  isFluent: boolean;
  /** The names of a function's operands. */
  operands: string[];
  /** What an include, a value set or a code system asks for, as the binder's edge has it. */
  target?: string | undefined;
}

export interface Statement {
  declaration: Declared;
  /** The tokens in which other declarations can be named. */
  body: Token[];
}

const NAMED_BEFORE_COLON = new Set(['codesystem', 'valueset', 'code', 'concept']);
const OTHER_HEADER_WORDS = new Set(['library', 'using', 'include', 'parameter']);
const isAccess = (token: Token | undefined) => isWord(token, 'public') || isWord(token, 'private');

function startsStatement(tokens: readonly Token[], index: number, isHeader: boolean): boolean {
  const [token, next] = [tokens[index], tokens[index + 1]];
  if (token?.kind !== 'word' || !isName(next) || isSign(tokens[index - 1], '.')) return false;
  if (token.text === 'define') return true;
  // An operand or a tuple's element may be called `context`.
  if (token.text === 'context') return !isSign(tokens[index - 1], '(,{');
  if (!isHeader || isSign(tokens[index - 1], '(,{')) return false;
  if (NAMED_BEFORE_COLON.has(token.text)) return isSign(tokens[index + 2], ':');
  return OTHER_HEADER_WORDS.has(token.text);
}

function* runsOf(tokens: readonly Token[]): Generator<Token[]> {
  let [start, isHeader] = [0, true];
  for (let index = 0; index < tokens.length; index++) {
    if (!startsStatement(tokens, index, isHeader)) continue;
    const next = isAccess(tokens[index - 1]) ? index - 1 : index;
    if (next > start) yield tokens.slice(start, next);
    start = next;
    isHeader &&= !isWord(tokens[index], 'define');
  }
  yield tokens.slice(start);
}

/** The names in `(a Integer, b Choice<X, Y>)`, which the tokens start with. */
function operandsIn(tokens: readonly Token[]): string[] {
  const names: string[] = [];
  let depth = 0;
  for (const [index, token] of tokens.entries()) {
    if (isSign(token, '(<{')) depth++;
    else if (isSign(token, ')>}')) depth--;
    if (depth <= 0) break;
    if (depth === 1 && isName(token) && isSign(tokens[index - 1], '(,')) names.push(token.text);
  }
  return names;
}

type Reading = Pick<Declared, 'kind' | 'name' | 'nameSpan'> & Partial<Declared & Statement>;

const spanOf = ({ start, end }: Span): Span => ({ start, end });
const named = (token: Token) => ({ name: token.text, nameSpan: spanOf(token) });

function readDefinition(tokens: Token[]): Reading | undefined {
  let at = isAccess(tokens[1]) ? 2 : 1;
  const isFluent = isWord(tokens[at], 'fluent');
  if (isFluent) at++;
  const isFunction = isWord(tokens[at], 'function');
  if (isFunction) at++;
  const name = tokens[at];
  if (!isName(name)) return undefined;
  const rest = tokens.slice(at + 1);
  return {
    ...named(name),
    kind: isFunction ? 'function' : 'expression',
    isPrivate: isWord(tokens[1], 'private'),
    isFluent,
    operands: isFunction ? operandsIn(rest) : [],
    body: rest.slice(rest.findIndex((token) => isSign(token, ':')) + 1),
  };
}

function readInclude(tokens: Token[]): Reading | undefined {
  const included = declarationAt(tokens, 1);
  if (included === undefined) return undefined;
  const { namespace, name, version, spans, hasAlias } = included;
  const alias = hasAlias ? tokens[tokens.findIndex((it) => isWord(it, 'called')) + 1] : undefined;
  return {
    kind: 'include',
    name: alias?.text ?? name,
    nameSpan: { start: spans.qualifier.start, end: spans.name.end },
    target: formatCanonical(namespace === undefined ? name : `${namespace}.${name}`, version),
  };
}

function read(tokens: Token[]): Reading | undefined {
  const [keyword, name] = tokens;
  if (keyword?.kind !== 'word' || !isName(name)) return undefined;
  if (keyword.text === 'define') return readDefinition(tokens);
  if (keyword.text === 'include') return readInclude(tokens);
  if (keyword.text === 'parameter') {
    const value = tokens.findIndex((token) => isWord(token, 'default'));
    return { ...named(name), kind: 'parameter', body: value < 0 ? [] : tokens.slice(value + 1) };
  }
  if (!NAMED_BEFORE_COLON.has(keyword.text)) return undefined;
  const kind = keyword.text as DeclarationKind;
  const [asked] = kind === 'valueset' || kind === 'codesystem' ? terminologyAt(tokens, 0) : [];
  const target = asked && formatCanonical(asked.url, asked.version);
  return { ...named(name), kind, target, body: tokens.slice(3) };
}

export function statementsOf(cql: string): Statement[] {
  return [...runsOf([...tokensOf(cql)])].flatMap((run) => {
    const reading = read(isAccess(run[0]) ? run.slice(1) : run);
    if (reading === undefined) return [];
    const { body = [], ...declared } = reading;
    const defaults = { isPrivate: isWord(run[0], 'private'), isFluent: false, operands: [] };
    const span = { start: run[0]?.start ?? 0, end: Math.min(run.at(-1)?.end ?? 0, cql.length) };
    return { declaration: { ...defaults, ...span, ...declared }, body };
  });
}
