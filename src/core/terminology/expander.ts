import { groupedBy } from '../../fhir/grouping.js';
import { asObject, asString, objectsIn, stringsIn, type JsonObject } from '../../fhir/json.js';
import { oncePer } from '../../fhir/once-per.js';
import { CodeSet, isInactive, type Gap, type Member } from './code-set.js';
import { CodeSystem, type Concept } from './code-system.js';
import { compileFilter, HIERARCHY_OPERATORS, type ConceptFilter } from './filters.js';
import {
  canonicalOf,
  containedIn,
  systemOfRule,
  type TerminologyLookup,
  type TerminologyType,
} from './lookup.js';
import { listedIn } from './stored-expansion.js';

const MAX_IMPORT_DEPTH = 64;

export interface ExpanderOptions {
  /** Told of the size of each step, so that it can end work that is out of proportion. */
  spend?: (steps: number) => void;
  /** Looks at these codes alone, in a time that does not grow with the value set. */
  onlyCodes?: readonly string[];
  /** Passes over the rules that are for another version of this code system. */
  onlyVersion?: { system: string; version: string } | undefined;
  supplements?: readonly CodeSystem[];
  /** Whether a value set's `compose` is to be used although it has an expansion. */
  isOutdated?: (valueSet: JsonObject) => boolean;
}

/** Where an `include` or an `exclude` stands. */
interface Place {
  valueSet: JsonObject;
  /** The resource whose references these are: the value set, or the one that contains it. */
  container: JsonObject;
  path: string;
}

const entriesByCode = oncePer((rule: JsonObject) =>
  groupedBy(objectsIn(rule.concept), ({ code }) => asString(code)?.toLowerCase() ?? ''),
);

/** The concepts that a rule lists with this code, in any case. */
const entriesFor = (rule: JsonObject, wanted: string): JsonObject[] =>
  entriesByCode(rule).get(wanted.toLowerCase()) ?? [];

/** Expands value sets from their expansions, or else from their `compose`, as far as what is held allows. */
export class Expander {
  /** What the expansions were made from. */
  readonly used = new Set<JsonObject>();
  /** The code systems that are not held, of which a value set lists codes. Those are taken as written. */
  readonly unchecked = new Set<string>();
  private readonly expanded = new Map<JsonObject, CodeSet>();
  private readonly spend: (steps: number) => void;
  private depth = 0;

  constructor(
    private readonly find: TerminologyLookup,
    private readonly options: ExpanderOptions = {},
  ) {
    this.spend = options.spend ?? (() => undefined);
  }

  /** `container` is the resource that names the value set, and in which `#id` is looked for. */
  expand(canonical: string, container?: JsonObject): CodeSet {
    const contained = containedIn(container, 'ValueSet', canonical);
    const valueSet = contained ?? this.held('ValueSet', canonical, container);
    if (valueSet !== undefined) return this.codesOf(valueSet, contained && container);
    const message = `The value set ${canonical} is not held.`;
    return CodeSet.unknown({ code: 'not-found', message, unheld: { type: 'ValueSet', canonical } });
  }

  codesOf(valueSet: JsonObject, container = valueSet): CodeSet {
    let set = this.expanded.get(valueSet);
    if (set !== undefined) return set;
    const invalid = (fault: string) =>
      CodeSet.unknown({
        code: 'invalid',
        message: `The value set ${canonicalOf(valueSet)} ${fault}.`,
      });
    if (this.depth >= MAX_IMPORT_DEPTH) {
      return invalid(`is imported more than ${MAX_IMPORT_DEPTH} levels deep`);
    }
    // This is what a value set that includes itself sees.
    this.expanded.set(valueSet, invalid('includes itself'));
    this.depth++;
    try {
      set = this.read(valueSet, container);
    } finally {
      this.depth--;
    }
    this.expanded.set(valueSet, set);
    return set;
  }

  private read(valueSet: JsonObject, container: JsonObject): CodeSet {
    const [expansion, compose] = [asObject(valueSet.expansion), asObject(valueSet.compose)];
    const name = canonicalOf(valueSet);
    const isListed = expansion?.contains !== undefined || (expansion?.total === 0 && !compose);
    if (isListed && !(compose && this.options.isOutdated?.(valueSet))) {
      return this.narrowed(listedIn(expansion, name));
    }
    if (compose?.include === undefined) {
      const message = `The value set ${name} has neither a compose nor an expansion.`;
      return CodeSet.unknown({ code: 'not-supported', message });
    }
    const unionOf = (part: 'include' | 'exclude') =>
      this.union(objectsIn(compose[part]), {
        valueSet,
        container,
        path: `ValueSet.compose.${part}`,
      });
    const included = unionOf('include');
    const set = compose.exclude ? included.without(unionOf('exclude')) : included;
    return compose.inactive === false ? set.where((member) => !isInactive(member)) : set;
  }

  private narrowed(whole: CodeSet): CodeSet {
    const { onlyCodes } = this.options;
    if (onlyCodes === undefined) return whole;
    const set = CodeSet.of(
      whole.systems.flatMap((system) =>
        onlyCodes.flatMap((it) => whole.memberOf(it, system) ?? []),
      ),
    );
    for (const [system, gap] of whole.open) set.leaveOpen(system, gap);
    return set;
  }

  private union(rules: JsonObject[], { valueSet, container, path }: Place): CodeSet {
    const sets = rules.map((rule, index) => {
      const place = { valueSet, container, path: `${path}[${index}]` };
      const parts = [
        ...(rule.system === undefined ? [] : [this.fromSystem(rule, place)]),
        ...stringsIn(rule.valueSet).map((canonical) => this.expand(canonical, container)),
      ];
      for (const { size } of parts) this.spend(size + 1);
      if (parts.length > 0) return parts.reduce((a, b) => a.intersection(b));
      const message = `A rule of ${canonicalOf(valueSet)} names no system and no value set.`;
      return CodeSet.unknown({ code: 'invalid', message, path: place.path });
    });
    if (sets.length === 1) return sets[0] as CodeSet;
    const union = new CodeSet();
    for (const set of sets) union.add(set);
    return union;
  }

  private held(type: TerminologyType, canonical: string, from?: JsonObject) {
    const resource = canonical.startsWith('#') ? undefined : this.find(type, canonical, from);
    if (resource !== undefined) this.used.add(resource);
    return resource;
  }

  private fromSystem(rule: JsonObject, place: Place): CodeSet {
    const [system, canonical] = [asString(rule.system) ?? '', systemOfRule(rule) ?? ''];
    const resource =
      containedIn(place.container, 'CodeSystem', canonical) ??
      this.held('CodeSystem', canonical, place.container);
    const held = CodeSystem.withCodes(resource);
    const { onlyVersion } = this.options;
    const version = held?.version ?? asString(rule.version) ?? '*';
    if (onlyVersion?.system === system && ![onlyVersion.version, '*'].includes(version)) {
      return new CodeSet();
    }
    if (rule.concept !== undefined) {
      if (held === undefined) this.unchecked.add(canonical);
      return CodeSet.of(this.listedBy(rule, system, held));
    }
    if (held !== undefined) return this.filtered(rule, system, held, place);
    const lack = resource ? 'is held without its codes' : 'is not held';
    const message = `The code system ${canonical} ${lack}.`;
    return CodeSet.unknown(
      { code: 'not-found', message, unheld: { type: 'CodeSystem', canonical } },
      system,
    );
  }

  private *listedBy(rule: JsonObject, system: string, edition?: CodeSystem): Generator<Member> {
    const entries = this.options.onlyCodes?.flatMap((code) => entriesFor(rule, code));
    for (const entry of entries ?? objectsIn(rule.concept)) {
      if (typeof entry.code !== 'string') continue;
      const held = edition?.editionWith(entry.code);
      const concept = held?.find(entry.code);
      yield { system, code: concept?.code ?? entry.code, held, concept, entry };
    }
  }

  private filtered(rule: JsonObject, system: string, edition: CodeSystem, place: Place): CodeSet {
    const written = objectsIn(rule.filter);
    const held = written
      .filter(({ op }) => HIERARCHY_OPERATORS.has(op as string))
      .reduce((it, { value }) => it.editionWith(asString(value) ?? ''), edition);
    const { supplements = [], onlyCodes } = this.options;
    const context = {
      system: held,
      supplements: supplements.filter((it) => it.isSupplementOf(held)),
      spend: this.spend,
    };
    const filters: ConceptFilter[] = [];
    for (const [index, filter] of written.entries()) {
      const compiled = compileFilter(filter, context);
      if ('fault' in compiled) {
        const message = `A filter of ${canonicalOf(place.valueSet)} on ${system} cannot be applied: ${compiled.fault}.`;
        const gap: Gap = { code: compiled.code, message, path: `${place.path}.filter[${index}]` };
        return CodeSet.unknown(gap, system);
      }
      filters.push(compiled);
    }
    const candidates: Concept[] = onlyCodes?.flatMap((code) => held.find(code) ?? []) ?? [
      ...(filters.find((it) => it.candidates)?.candidates?.() ?? held.concepts.values()),
    ];
    this.spend(candidates.length * (1 + filters.length));
    const set = CodeSet.of(
      candidates
        .filter((concept) => filters.every((filter) => filter.passes(concept)))
        .map((concept) => ({ system, code: concept.code, held, concept })),
    );
    if (!held.isComplete) {
      const message = `Only a part of the code system ${canonicalOf(held.resource)} is held.`;
      set.leaveOpen(system, { code: 'incomplete', message });
    }
    return set;
  }
}
