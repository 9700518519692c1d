import type { JsonObject } from '../../fhir/json.js';
import type { CodeSystem, Concept } from './code-system.js';
import type { TerminologyType } from './lookup.js';

/** In `CodeSet.open`: any code system at all may have more codes in the set. */
const ANY_SYSTEM = '*';

/** A code of a value set. */
export interface Member {
  system: string;
  code: string;
  /** The code system as it is held, and its concept if it has the code. */
  held?: CodeSystem | undefined;
  concept?: Concept | undefined;
  /** Where the value set itself lists the code, in its `compose` or its `expansion`. */
  entry?: JsonObject | undefined;
}

/** Why a value set may have more codes than can be listed here. */
export interface Gap {
  /** `incomplete`: what is held is a fragment of a code system, or a part of an expansion. */
  code: 'not-found' | 'not-supported' | 'invalid' | 'incomplete';
  message: string;
  path?: string | undefined;
  unheld?: { type: TerminologyType; canonical: string } | undefined;
}

export const isInactive = ({ held, concept, entry }: Member): boolean =>
  entry?.inactive === true || (concept !== undefined && held?.isInactive(concept) === true);

/** A value set lists it, but its code system, which is held whole, does not have it. */
export const isUnknown = ({ held, concept, code }: Member): boolean =>
  concept === undefined && held?.lacks(code) === true;

/** The codes of a value set, as far as they can be listed here. */
export class CodeSet {
  /** The systems of which the set may hold more than is listed, each with the first reason. */
  readonly open = new Map<string, Gap>();
  private readonly bySystem = new Map<string, Map<string, Member>>();
  /** The held systems in which case does not matter. */
  private readonly caseless = new Map<string, CodeSystem>();
  private knownCodes: Map<string, Set<string>> | undefined;

  static of(members: Iterable<Member>): CodeSet {
    const set = new CodeSet();
    for (const member of members) set.addMember(member);
    return set;
  }

  static unknown(gap: Gap, system = ANY_SYSTEM): CodeSet {
    const set = new CodeSet();
    set.open.set(system, gap);
    return set;
  }

  /** Codes that are surely in the set, by their system. Read it once the set is finished. */
  get listed(): ReadonlyMap<string, ReadonlySet<string>> {
    return (this.knownCodes ??= new Map(
      [...this.bySystem].map(([system, members]) => [system, new Set(members.keys())]),
    ));
  }

  get size(): number {
    let size = 0;
    for (const members of this.bySystem.values()) size += members.size;
    return size;
  }

  get systems(): string[] {
    return [...this.bySystem.keys()];
  }

  /** System by system, in the order in which they were included. */
  *members(): Generator<Member> {
    for (const members of this.bySystem.values()) yield* members.values();
  }

  memberOf(code: string, system: string): Member | undefined {
    const members = this.bySystem.get(system);
    if (members === undefined) return undefined;
    return members.get(code) ?? members.get(this.caseless.get(system)?.find(code)?.code ?? code);
  }

  gapIn(system: string): Gap | undefined {
    return this.open.get(system) ?? this.open.get(ANY_SYSTEM);
  }

  /** `undefined` when that cannot be told. With no system, a code of any system counts. */
  has(code: string, system?: string): boolean | undefined {
    if (system !== undefined) {
      return this.memberOf(code, system) !== undefined || (this.gapIn(system) ? undefined : false);
    }
    for (const listed of this.bySystem.keys()) if (this.memberOf(code, listed)) return true;
    return this.open.size > 0 ? undefined : false;
  }

  add(other: CodeSet): void {
    for (const member of other.members()) this.addMember(member);
    for (const [system, gap] of other.open) this.leaveOpen(system, gap);
  }

  intersection(other: CodeSet): CodeSet {
    const both = this.sharedWith(other);
    if (this.open.size > 0) both.add(other.sharedWith(this));
    for (const [system, gap] of [...this.open, ...other.open]) {
      if (this.gapIn(system) && other.gapIn(system)) both.leaveOpen(system, gap);
    }
    return both;
  }

  without(other: CodeSet): CodeSet {
    const rest = this.where(({ code, system }) => other.has(code, system) === false);
    // What may or may not be excluded is not listed, whatever the reason.
    for (const { code, system } of other.open.size > 0 ? this.members() : []) {
      const gap = other.memberOf(code, system) ? undefined : other.gapIn(system);
      if (gap) rest.leaveOpen(system, gap);
    }
    return rest;
  }

  where(keeps: (member: Member) => boolean): CodeSet {
    const kept = new CodeSet();
    for (const member of this.members()) if (keeps(member)) kept.addMember(member);
    for (const [system, gap] of this.open) kept.leaveOpen(system, gap);
    return kept;
  }

  leaveOpen(system: string, gap: Gap): void {
    // A part can still be served, so a worse gap must not hide behind it.
    if ((this.open.get(system)?.code ?? 'incomplete') === 'incomplete') this.open.set(system, gap);
  }

  private sharedWith(other: CodeSet): CodeSet {
    const shared = new CodeSet();
    for (const member of this.members()) {
      const gap = other.gapIn(member.system);
      if (other.memberOf(member.code, member.system)) shared.addMember(member);
      else if (gap) shared.leaveOpen(member.system, gap);
    }
    return shared;
  }

  private addMember(member: Member): void {
    const { system, code, held } = member;
    let members = this.bySystem.get(system);
    if (members === undefined) this.bySystem.set(system, (members = new Map<string, Member>()));
    const known = members.get(code);
    // One version of a code system may have a code that another lacks.
    if (known === undefined || (member.concept && isUnknown(known))) members.set(code, member);
    if (held?.isCaseless) this.caseless.set(system, held);
  }
}
