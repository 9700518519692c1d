/** In `CodeSet.open`: any code system at all may have more codes in the set. */
const ANY_SYSTEM = '*';

/** The codes of a value set, as far as they can be listed here. */
export class CodeSet {
  /** Codes that are surely in the set, by their system. */
  readonly listed = new Map<string, Set<string>>();
  /** Systems of which the set may hold more than is listed. */
  readonly open = new Set<string>();
  /** Systems in which case does not matter. */
  readonly caseless = new Set<string>();

  static of(system: string, codes: Iterable<string>): CodeSet {
    const set = new CodeSet();
    set.listed.set(system, new Set(codes));
    return set;
  }

  static unknown(system = ANY_SYSTEM): CodeSet {
    const set = new CodeSet();
    set.open.add(system);
    return set;
  }

  /** `undefined` when that cannot be told. With no system, a code of any system counts. */
  has(code: string, system?: string): boolean | undefined {
    if (system !== undefined)
      return this.lists(code, system) || (this.isOpen(system) ? undefined : false);
    for (const listed of this.listed.keys()) if (this.lists(code, listed)) return true;
    return this.open.size > 0 ? undefined : false;
  }

  add(other: CodeSet): void {
    for (const [system, codes] of other.listed) {
      const own = this.listed.get(system) ?? new Set();
      for (const code of codes) own.add(code);
      this.listed.set(system, own);
    }
    for (const system of other.open) this.open.add(system);
    for (const system of other.caseless) this.caseless.add(system);
  }

  intersection(other: CodeSet): CodeSet {
    const both = this.where((code, system) => other.has(code, system), false);
    both.add(other.where((code, system) => this.has(code, system), false));
    for (const system of [...this.open, ...other.open]) {
      if (this.isOpen(system) && other.isOpen(system)) both.open.add(system);
    }
    return both;
  }

  without(other: CodeSet): CodeSet {
    return this.where((code, system) => {
      const isExcluded = other.has(code, system);
      return isExcluded === undefined ? undefined : !isExcluded;
    }, true);
  }

  private where(
    keeps: (code: string, system: string) => boolean | undefined,
    staysOpen: boolean,
  ): CodeSet {
    const result = new CodeSet();
    for (const [system, codes] of this.listed) {
      const kept = new Set<string>();
      for (const code of codes) {
        const isKept = keeps(code, system);
        if (isKept) kept.add(code);
        else if (isKept === undefined) result.open.add(system);
      }
      result.listed.set(system, kept);
    }
    if (staysOpen) for (const system of this.open) result.open.add(system);
    for (const system of this.caseless) result.caseless.add(system);
    return result;
  }

  private isOpen(system: string): boolean {
    return this.open.has(system) || this.open.has(ANY_SYSTEM);
  }

  private lists(code: string, system: string): boolean {
    const codes = this.listed.get(system);
    if (codes === undefined) return false;
    return codes.has(code) || (this.caseless.has(system) && codes.has(code.toLowerCase()));
  }
}
