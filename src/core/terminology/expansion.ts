import { asObject, asString, objectsIn, stringsIn, type JsonObject } from '../../fhir/json.js';
import { CodeSet } from './code-set.js';

export type TerminologyLookup = (
  type: 'ValueSet' | 'CodeSystem',
  canonical: string,
) => JsonObject | undefined;

/** Each code of a code system, with the codes directly below it. */
type Hierarchy = Map<string, string[]>;

function hierarchyOf(codeSystem: JsonObject): Hierarchy {
  const below: Hierarchy = new Map();
  const links: [parent: string, child: string][] = [];
  const visit = (holder: JsonObject, parent?: string): void => {
    for (const concept of objectsIn(holder.concept)) {
      const code = asString(concept.code);
      if (code === undefined) continue;
      below.set(code, []);
      if (parent !== undefined) links.push([parent, code]);
      for (const property of objectsIn(concept.property)) {
        const other = asString(property.valueCode) ?? '';
        if (property.code === 'child') links.push([code, other]);
        if (property.code === 'parent' || property.code === 'subsumedBy') links.push([other, code]);
      }
      visit(concept, code);
    }
  };
  visit(codeSystem);
  for (const [parent, child] of links) below.get(parent)?.push(child);
  return below;
}

function filtered(hierarchy: Hierarchy, { property, op, value }: JsonObject): string[] | undefined {
  if ((property !== 'concept' && property !== 'code') || typeof value !== 'string')
    return undefined;
  const subsumed = new Set([value]);
  for (const code of subsumed) for (const child of hierarchy.get(code) ?? []) subsumed.add(child);
  if (op === 'is-a') return [...subsumed];
  if (op === 'descendent-of') return [...subsumed].slice(1);
  if (op === 'is-not-a') return [...hierarchy.keys()].filter((code) => !subsumed.has(code));
  return undefined;
}

function listedIn(expansion: JsonObject): CodeSet {
  const set = new CodeSet();
  let count = 0;
  const visit = (holder: JsonObject): void => {
    for (const entry of objectsIn(holder.contains)) {
      const [system, code] = [asString(entry.system), asString(entry.code)];
      count++;
      if (system !== undefined && code !== undefined && entry.abstract !== true) {
        set.listed.set(system, (set.listed.get(system) ?? new Set<string>()).add(code));
      }
      visit(entry);
    }
  };
  visit(expansion);
  const isCut = objectsIn(expansion.extension).some(
    ({ url, valueBoolean }) => valueBoolean && /-(unclosed|toocostly)$/.test(asString(url) ?? ''),
  );
  if (isCut || Number(expansion.total) > count || Number(expansion.offset) > 0) {
    set.add(CodeSet.unknown());
  }
  return set;
}

/** Expands value sets from their expansions, or from the parts of `compose` that can be listed. */
export class Expander {
  private readonly expanded = new Map<string, CodeSet>();

  constructor(
    private readonly find: TerminologyLookup,
    /** Told of the size of each step, so that it can end work that is out of proportion. */
    private readonly spend: (steps: number) => void = () => undefined,
  ) {}

  expand(canonical: string): CodeSet {
    let set = this.expanded.get(canonical);
    if (set === undefined) {
      // This is what a value set that includes itself sees.
      this.expanded.set(canonical, CodeSet.unknown());
      set = this.codesOf(this.find('ValueSet', canonical));
      this.expanded.set(canonical, set);
    }
    return set;
  }

  codesOf(valueSet: JsonObject | undefined): CodeSet {
    const [expansion, compose] = [asObject(valueSet?.expansion), asObject(valueSet?.compose)];
    if (expansion?.contains !== undefined) return listedIn(expansion);
    if (compose?.include === undefined) return CodeSet.unknown();
    const included = this.union(compose.include);
    return compose.exclude ? included.without(this.union(compose.exclude)) : included;
  }

  private union(rules: unknown): CodeSet {
    const union = new CodeSet();
    for (const rule of objectsIn(rules)) {
      const system = asString(rule.system);
      const parts = stringsIn(rule.valueSet).map((canonical) => this.expand(canonical));
      if (system !== undefined) parts.push(this.fromSystem(system, rule));
      for (const { listed } of parts) for (const { size } of listed.values()) this.spend(size + 1);
      union.add(parts.length > 0 ? parts.reduce((a, b) => a.intersection(b)) : CodeSet.unknown());
    }
    return union;
  }

  private fromSystem(system: string, rule: JsonObject): CodeSet {
    if (rule.concept !== undefined) {
      return CodeSet.of(system, stringsIn(objectsIn(rule.concept).map(({ code }) => code)));
    }
    const version = asString(rule.version);
    const isPinned = version !== undefined && version !== '*';
    const codeSystem = this.find('CodeSystem', isPinned ? `${system}|${version}` : system);
    if (codeSystem?.content !== 'complete') return CodeSet.unknown(system);

    const hierarchy = hierarchyOf(codeSystem);
    let codes = [...hierarchy.keys()];
    this.spend(hierarchy.size * (1 + objectsIn(rule.filter).length));
    for (const filter of objectsIn(rule.filter)) {
      const passing = filtered(hierarchy, filter);
      if (passing === undefined) return CodeSet.unknown(system);
      const passes = new Set(passing);
      codes = codes.filter((code) => passes.has(code));
    }
    if (codeSystem.caseSensitive !== false) return CodeSet.of(system, codes);
    const set = CodeSet.of(system, [...codes, ...codes.map((code) => code.toLowerCase())]);
    set.caseless.add(system);
    return set;
  }
}
