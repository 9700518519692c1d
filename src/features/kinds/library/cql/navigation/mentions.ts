// Finds where an expression names a declaration. It knows CQL's scopes, but not its types.
import { CQL_KEYWORDS } from '../../../../../fhir/text/cql-keywords.js';
import type { Span } from '../header.js';
import { isName, isSign, isWord, type Token } from '../tokens.js';
import { Scopes } from './scopes.js';

export interface Mention extends Span {
  name: string;
  /** What the include is called, in `Common."Name"`. */
  qualifier?: string | undefined;
  /** Of a call. That of a fluent call counts what is before the dot. */
  arity?: number | undefined;
  isFluent?: boolean;
}

const wordsIn = (text: string) => new Set(text.split(' '));

const CLAUSES = wordsIn('let with without where return aggregate sort');
/** Keywords that are common as the names of operands. */
const ALSO_NAMES = wordsIn('code concept date time display version');
const BEFORE_TYPE = wordsIn('as is to minimum maximum');
const GENERIC_TYPES = wordsIn('List Interval Choice');
/** After these, `from` does not start a query. */
const EXTRACTORS = wordsIn(
  'singleton point date time timezoneoffset year month week day hour minute second millisecond',
);

const wordOf = (token: Token | undefined): string => (token?.kind === 'word' ? token.text : '');

function isIdentifier(token: Token | undefined): boolean {
  if (token?.kind !== 'word') return token?.kind === 'identifier';
  return !/^\d/.test(token.text) && (!CQL_KEYWORDS.has(token.text) || ALSO_NAMES.has(token.text));
}

class MentionReader {
  private readonly mentions: Mention[] = [];
  private readonly scopes: Scopes;
  private at = 0;
  /** Whether what was just read can be the source of a query, so that a name after it is an alias. */
  private isAfterSource = false;

  constructor(
    private readonly tokens: readonly Token[],
    operands: readonly string[],
    private readonly isInclude: (name: string) => boolean,
  ) {
    this.scopes = new Scopes(operands);
  }

  read(): Mention[] {
    for (let token; (token = this.tokens[this.at]); this.at++) {
      if (token.kind === 'sign') this.isAfterSource = this.readSign(token);
      else if (isName(token) && this.isDeclaredWithColon()) this.readLabel(token);
      else if (isIdentifier(token)) this.isAfterSource = this.readName(token);
      else this.readKeyword(wordOf(token));
    }
    return this.mentions;
  }

  private peek(offset: number): Token | undefined {
    return this.tokens[this.at + offset];
  }

  private isDeclaredWithColon(): boolean {
    return (
      isSign(this.peek(1), ':') && (isSign(this.peek(-1), '{,') || isWord(this.peek(-1), 'let'))
    );
  }

  /** The name of a tuple's element, or of a `let`. */
  private readLabel({ text }: Token): void {
    if (this.scopes.clause === 'let') this.scopes.addLet(text);
    this.isAfterSource = false;
  }

  private readSign(token: Token): boolean {
    const next = this.peek(1);
    if (token.text === '.' && isName(next)) {
      this.at++;
      if (isSign(this.peek(1), '(')) return this.readCall(next, { isFluent: true });
      return true;
    }
    // The word is part of a time such as `@T12`, or of `$this`.
    if (isSign(token, '@$%') && next?.kind === 'word') this.at++;
    else if (token.text === '[' && !this.isAfterSource && !isWord(this.peek(-1), 'Interval'))
      this.readRetrieve();
    else if (isSign(token, '([{')) this.scopes.open(token.text);
    else if (isSign(token, ')]}')) this.scopes.close();
    else if (token.text === ',') this.scopes.comma(isSign(this.peek(2), ':'));
    return isSign(token, ')]');
  }

  /** Passes over the type and the path in `[Encounter: type in "Visits"]`. */
  private readRetrieve(): void {
    this.scopes.open('[');
    // `["Mother" -> Patient]` starts with an expression.
    if (isSign(this.peek(2), '-')) return;
    this.skipType();
    if (!isSign(this.peek(1), ':')) return;
    let length = 2;
    while (isSign(this.peek(length + 1), '.')) length += 2;
    const after = this.peek(length + 1);
    this.at += isWord(after, 'in') || isSign(after, '=~') ? length : 1;
  }

  /** Moves to the last token of the type that comes next, if one does. */
  private skipType(): void {
    const isCompound = GENERIC_TYPES.has(wordOf(this.peek(1))) || isWord(this.peek(1), 'Tuple');
    if (isCompound && isSign(this.peek(2), '<{')) {
      this.at++;
      this.skipTypeArguments();
    } else if (isIdentifier(this.peek(1))) {
      for (this.at++; isSign(this.peek(1), '.') && !isSign(this.peek(3), '(');) this.at += 2;
    }
  }

  private skipTypeArguments(): void {
    let depth = 0;
    do {
      this.at++;
      depth += Number(isSign(this.peek(0), '<{')) - Number(isSign(this.peek(0), '>}'));
    } while (depth > 0 && this.peek(0));
  }

  private readKeyword(word: string): void {
    const { scopes } = this;
    const previous = this.peek(-1);
    this.isAfterSource = false;
    if (CLAUSES.has(word)) scopes.startClause(word);
    else if (word === 'from' && previous?.kind !== 'string' && !EXTRACTORS.has(wordOf(previous)))
      scopes.startClause(word);
    else if (word === 'if' || word === 'case') scopes.open(word);
    else if (word === 'else' && scopes.opener === 'if') scopes.close();
    else if (word === 'when' || word === 'then' || word === 'else') scopes.endQueries();
    else if (word === 'end' && scopes.opener === 'case' && !isWord(this.peek(1), 'of'))
      scopes.close();
    // In `same day as "Start"`, an expression follows.
    else if (BEFORE_TYPE.has(word) && !this.isInComparison()) this.skipType();
    else if (GENERIC_TYPES.has(word) && isSign(this.peek(1), '<')) this.skipTypeArguments();
  }

  private isInComparison(): boolean {
    return isWord(this.peek(-1), 'same') || isWord(this.peek(-2), 'same');
  }

  private readName(token: Token): boolean {
    const { scopes } = this;
    const [next, member] = [this.peek(1), this.peek(2)];
    if (isSign(next, '(') && !this.isAccumulator()) return this.readCall(token, {});
    if (isWord(next, 'from') && EXTRACTORS.has(wordOf(token))) return false;
    if (this.isAfterSource || this.isAccumulator()) {
      scopes.addAlias(token.text);
      return false;
    }
    if (scopes.hides(token.text)) return true;
    if (this.isInclude(token.text) && isSign(next, '.') && isName(member)) {
      this.add(token, {});
      this.at += 2;
      if (isSign(this.peek(1), '(')) return this.readCall(member, { qualifier: token.text });
      this.add(member, { qualifier: token.text });
      return true;
    }
    // `Quantity { … }` and `Code '1' from …` start with a type, and `sort by` names elements.
    const isType = isSign(next, '{') || next?.kind === 'string';
    if (!isType && !(scopes.clause === 'sort' && token.kind === 'word')) this.add(token, {});
    return true;
  }

  /** The `R` of `aggregate distinct R starting 1: …`. */
  private isAccumulator(): boolean {
    const before = wordOf(this.peek(-1));
    const isModified = before === 'all' || before === 'distinct';
    return isWord(this.peek(isModified ? -2 : -1), 'aggregate');
  }

  /** The token is the function's name, and its opening bracket is next. */
  private readCall(token: Token, form: Partial<Mention>): false {
    const arity = Number(form.isFluent === true) + Number(!isSign(this.peek(2), ')'));
    const mention = this.add(token, { ...form, arity });
    this.at++;
    this.scopes.open('(', () => (mention.arity = (mention.arity ?? 0) + 1));
    return false;
  }

  private add({ text: name, start, end }: Token, form: Partial<Mention>): Mention {
    const mention = { name, start, end, ...form };
    this.mentions.push(mention);
    return mention;
  }
}

/** The names in an expression that nothing within it declares. Some may be declared nowhere. */
export const mentionsIn = (
  tokens: readonly Token[],
  operands: readonly string[],
  isInclude: (name: string) => boolean,
): Mention[] => new MentionReader(tokens, operands, isInclude).read();
