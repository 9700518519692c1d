import { groupedBy } from '../../../../../fhir/grouping.js';
import { headerOf } from '../header.js';
import { tokensOf } from '../tokens.js';
import { mentionsIn, type Mention } from './mentions.js';
import { statementsOf, type Declared } from './statements.js';

/** A mention, and the declaration whose body it is in. */
export interface PlacedMention extends Mention {
  within: Declared;
}

/** What a mention means. `include` is unset for a declaration of the same Library. */
export interface Meaning {
  include?: string | undefined;
  declaration: Declared;
  isOverloaded: boolean;
}

/** The symbols of the included Libraries that can be read, by what each is called. */
export type Included = ReadonlyMap<string, CqlSymbols>;

function fits({ kind, operands, isFluent }: Declared, mention: Mention): boolean {
  if (mention.arity === undefined) return kind !== 'function';
  return (
    kind === 'function' && operands.length === mention.arity && (isFluent || !mention.isFluent)
  );
}

/** What one text of CQL declares and names. */
export class CqlSymbols {
  readonly declarations: Declared[];
  readonly mentions: PlacedMention[];
  private readonly name: string | undefined;
  private readonly byName: Map<string, Declared[]>;
  private readonly lineStarts: number[];

  constructor(readonly text: string) {
    this.name = headerOf(text).library?.name;
    const statements = statementsOf(text);
    this.declarations = statements.map(({ declaration }) => declaration);
    this.byName = groupedBy(this.declarations, ({ name }) => name);
    this.mentions = statements.flatMap(({ declaration: within, body }) =>
      mentionsIn(body, within.operands, this.isInclude).map((it) => ({ ...it, within })),
    );
    this.lineStarts = [
      0,
      ...Array.from(text.matchAll(/\r\n?|\n/g), (it) => it.index + it[0].length),
    ];
  }

  /** Counted from 1. */
  lineAt(offset: number): number {
    let [low, high] = [0, this.lineStarts.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.lineStarts[middle] ?? 0) <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The mentions in an expression that is evaluated in this Library, such as a Measure's criterion. */
  mentionsInExpression(expression: string): Mention[] {
    // A bare name needs no quotes there, and may be that of a function.
    const [bare] = this.byName.get(expression.trim().replace(/^"([^"]*)"$/, '$1')) ?? [];
    if (bare === undefined) return this.mentionsInInline(expression);
    const arity = bare.kind === 'function' ? bare.operands.length : undefined;
    return [{ name: bare.name, start: 0, end: expression.length, arity }];
  }

  /** Several only for a fluent call that several Libraries could answer, since types decide that. */
  meaningsOf(mention: Mention, included: Included): Meaning[] {
    const { qualifier, isFluent } = mention;
    const inInclude = (include: string) =>
      (included.get(include)?.ownMeaningOf(mention) ?? [])
        .filter(({ declaration }) => !declaration.isPrivate && declaration.kind !== 'include')
        .map((meaning) => ({ ...meaning, include }));
    if (qualifier !== undefined) return inInclude(qualifier);
    return [
      ...this.ownMeaningOf(mention),
      ...(isFluent ? [...included.keys()].flatMap(inInclude) : []),
    ];
  }

  /** Where a resource has several Libraries, it puts the Library's own name before a definition. */
  private mentionsInInline(expression: string): Mention[] {
    const isOwn = (name: string | undefined) =>
      name !== undefined && name === this.name && !this.isInclude(name);
    return mentionsIn([...tokensOf(expression)], [], (name) => isOwn(name) || this.isInclude(name))
      .filter((mention, index, all) => !isOwn(mention.name) || !isOwn(all[index + 1]?.qualifier))
      .map((mention) =>
        isOwn(mention.qualifier) ? { ...mention, qualifier: undefined } : mention,
      );
  }

  private ownMeaningOf(mention: Mention): Meaning[] {
    const named = this.byName.get(mention.name) ?? [];
    const declaration = named.find((it) => fits(it, mention));
    return declaration ? [{ declaration, isOverloaded: named.length > 1 }] : [];
  }

  private readonly isInclude = (name: string): boolean =>
    this.byName.get(name)?.[0]?.kind === 'include';
}
