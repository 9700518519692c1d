/** A pair of brackets, an `if` up to its `else`, or a `case`. The queries inside end with it. */
interface Frame {
  opener: string;
  names: string[];
  /** The query clause that is being read, such as `let`. */
  clause?: string | undefined;
  /** The name of a `let` that is being defined. It is not visible in its own expression. */
  pending?: string | undefined;
  /** Where the alias of a `with` is in `names`. It ends with its clause. */
  related?: number | undefined;
  onComma?: (() => void) | undefined;
}

/** A comma within these does not end the query. */
const LISTING_CLAUSES = new Set(['from', 'let', 'sort']);

/** The operands, aliases and `let` names that hide a Library's own names at a place in its CQL. */
export class Scopes {
  private readonly outer: Frame[] = [];
  private frame: Frame = { opener: '', names: [] };
  private readonly counts = new Map<string, number>();

  constructor(operands: readonly string[]) {
    for (const name of operands) this.count(name, 1);
  }

  get opener(): string {
    return this.frame.opener;
  }

  get clause(): string | undefined {
    return this.frame.clause;
  }

  hides(name: string): boolean {
    return Boolean(this.counts.get(name));
  }

  open(opener: string, onComma?: () => void): void {
    this.outer.push(this.frame);
    this.frame = { opener, names: [], onComma };
  }

  close(): void {
    this.endQueries();
    this.frame = this.outer.pop() ?? this.frame;
  }

  addAlias(name: string): void {
    const { clause, names, related } = this.frame;
    if (clause?.startsWith('with') && related === undefined) this.frame.related = names.length;
    names.push(name);
    this.count(name, 1);
  }

  addLet(name: string): void {
    this.frame.pending = name;
  }

  startClause(clause: string): void {
    const { names, related } = this.frame;
    // If a query has begun after `such that`, the clause is that query's.
    if (related === names.length - 1) this.count(names.pop() ?? '', -1);
    this.frame.related = undefined;
    this.endLet();
    this.frame.clause = clause;
  }

  /** `isLetNext` tells `let a: 1, b: 2` from a comma that follows a query which ends in `let`. */
  comma(isLetNext: boolean): void {
    const { clause = '', onComma } = this.frame;
    this.endLet();
    if (LISTING_CLAUSES.has(clause) && (clause !== 'let' || isLetNext)) return;
    this.endQueries();
    onComma?.();
  }

  endQueries(): void {
    for (const name of this.frame.names) this.count(name, -1);
    this.frame = { opener: this.frame.opener, names: [], onComma: this.frame.onComma };
  }

  private endLet(): void {
    const { pending, names } = this.frame;
    if (pending === undefined) return;
    this.frame.pending = undefined;
    names.push(pending);
    this.count(pending, 1);
  }

  private count(name: string, change: number): void {
    this.counts.set(name, (this.counts.get(name) ?? 0) + change);
  }
}
