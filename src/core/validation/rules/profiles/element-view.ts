import type { Definitions, ElementDefinition } from '../../../../fhir/definitions.js';
import { asObject, ownEntry, type Json } from '../../../../fhir/json.js';
import { baseRulesAt, type BaseRules } from '../../base/base-rules.js';
import { HL7_DEFINITIONS } from '../../definitions/canonicals.js';
import type { Conformance } from '../../definitions/conformance.js';
import {
  Constraint,
  isWeaker,
  type AllowedType,
  type Binding,
  type Slicing,
} from '../../profiles/constraint-tree.js';
import { reusedBy } from '../../profiles/reused-elements.js';
import type { ValueLimits } from '../../profiles/value-limits.js';
import { findElement, type SpecElement } from './spec-elements.js';

export interface Sources {
  definitions: Definitions;
  conformance: Conformance;
}

const present = <T>(items: (T | undefined)[]): T[] => items.filter((item) => item !== undefined);

/** The work that reading a constraint may take. */
const sizeOf = ({ types = [], patterns, slicing }: Constraint): number =>
  types.reduce((sum, it) => sum + (1 + it.profiles.length + it.targetProfiles.length) / 10, 1) +
  patterns.length +
  (slicing?.discriminators.length ?? 0);

/** What a pattern or a fixed value on an element says of one of its children. */
function impliedBy(values: Json[], { name, list }: ElementDefinition): Constraint[] {
  return present(values.map((value) => ownEntry(asObject(value) ?? {}, name))).map((value) => {
    const implied = new Constraint();
    implied.min = 1;
    if (!list) implied.patterns.push(value);
    return implied;
  });
}

/**
 * One element as a snapshot would give it: the base spec, and all that profiles add. It is worked
 * out step by step from the root, so only the elements that are asked for cost anything.
 */
export class ElementView {
  private constructor(
    private readonly sources: Sources,
    /** What profiles say of this very element, the most derived first. */
    private readonly own: Constraint[],
    /** Missing for the root, and where FHIR does not define the element, as in a logical model. */
    readonly spec: SpecElement | undefined,
    /** The types that it has where no profile narrows them. */
    private readonly widest: AllowedType[],
    /** For a slice, the element or the slice that it is of. */
    readonly sliced?: ElementView,
    private readonly holder?: ElementView,
  ) {
    sources.conformance.spend(
      this.layers.reduce((steps, layer) => steps + sizeOf(layer), 3 + widest.length / 10),
    );
  }

  static root(type: string, roots: Constraint[], sources: Sources): ElementView {
    const types = [{ code: type, profiles: [], targetProfiles: [] }];
    return new ElementView(
      sources,
      roots,
      undefined,
      sources.definitions.isType(type) ? types : [],
    );
  }

  /** All that applies to it. An item of a slice answers to the sliced element too. */
  get layers(): Constraint[] {
    return this.sliced ? [...this.own, ...this.sliced.layers] : this.own;
  }

  /** The element that it is a child of. */
  get parent(): ElementView | undefined {
    return this.sliced ? this.sliced.parent : this.holder;
  }

  /** Whether a profile says anything of it. */
  get isStated(): boolean {
    return this.own.length > 0;
  }

  get min(): number {
    const { sliced, spec } = this;
    const isOnlyType =
      spec?.element.choice && sliced?.types.length === 1 && this.types.length === 1;
    const inherited = isOnlyType ? sliced.min : Number(!sliced && spec?.element.required === true);
    return Math.max(inherited, ...this.own.map(({ min }) => min));
  }

  get max(): number {
    const ofSpec = this.spec && !this.spec.element.list ? 1 : Infinity;
    return Math.min(ofSpec, ...this.layers.map(({ max }) => max));
  }

  /** None, where they are not known. A backbone element's type is its path. */
  get types(): AllowedType[] {
    const { widest } = this;
    if (!this.spec || widest.some(({ code }) => code.includes('.'))) return widest;
    return this.own.reduceRight(
      (wider, { types }) => (types ? narrowed(types, wider) : wider),
      widest,
    );
  }

  get fixed(): Json | undefined {
    return this.layers.find(({ fixed }) => fixed !== undefined)?.fixed;
  }

  /** What every value has: the fixed value and the patterns. */
  get values(): Json[] {
    return this.layers.flatMap(({ fixed, patterns }) => present([fixed, ...patterns]));
  }

  get limits(): ValueLimits {
    return this.layers.reduceRight<ValueLimits>((all, { limits }) => ({ ...all, ...limits }), {});
  }

  /** The strongest, and of those the most derived. */
  get binding(): Binding | undefined {
    const [{ valueSet, extensible } = {}] = this.baseRules;
    const strength = valueSet === undefined ? 'extensible' : 'required';
    const ofSpec = present([valueSet ?? extensible]).map((it) => ({
      valueSet: it,
      strength,
      userSupplied: false,
    }));
    return [...present(this.layers.map(({ binding }) => binding)), ...ofSpec].reduce<
      Binding | undefined
    >((best, next) => (best && !isWeaker(best.strength, next.strength) ? best : next), undefined);
  }

  get mustSupport(): boolean {
    return this.own.some(({ mustSupport }) => mustSupport);
  }

  get isModifier(): boolean {
    return this.spec?.element.modifier ?? this.layers.some(({ isModifier }) => isModifier);
  }

  get slicing(): Slicing | undefined {
    return this.own.find(({ slicing }) => slicing)?.slicing;
  }

  get sliceNames(): string[] {
    return [...new Set(this.own.flatMap(({ slices }) => [...slices.keys()]))];
  }

  get firstSlice(): ElementView | undefined {
    const [name] = this.own.findLast(({ slices }) => slices.size > 0)?.slices.keys() ?? [];
    return name === undefined ? undefined : this.slice(name);
  }

  /** The children that profiles constrain. */
  get childNames(): string[] {
    return [...new Set(this.layers.flatMap(({ children }) => [...children.keys()]))];
  }

  /** The base spec's rules for each of its types. */
  get baseRules(): BaseRules[] {
    const { fhir } = this.sources.definitions;
    return this.widest.map(({ code }) => baseRulesAt(fhir, code, this.spec?.path));
  }

  /**
   * Nothing, if there is certainly no such child. `types` are this element's, where a derived
   * profile has narrowed them.
   */
  child(name: string, types = this.types): ElementView | undefined {
    const { definitions } = this.sources;
    const found = findElement(
      types.flatMap((type) => this.structuresOf(type)),
      name,
      definitions,
    );
    if (found === 'absent') return undefined;
    const layers = [...this.layers, ...this.borrowed(types)];
    const spec = found === 'unknown' ? undefined : found;
    const key = spec?.element.name ?? name;
    const own = present(layers.map(({ children }) => children.get(key)));
    if (spec)
      own.push(...impliedBy(this.values, spec.element), ...renamings(layers, spec, definitions));
    const widest = (spec?.types ?? []).map((code): AllowedType => {
      const { targets = [], profile } = baseRulesAt(definitions.fhir, code, spec?.path);
      const targetProfiles = targets.map((type) => HL7_DEFINITIONS + type);
      return { code, profiles: present([profile]), targetProfiles };
    });
    const child = new ElementView(this.sources, own, spec, widest, undefined, this);
    return key === name ? child : child.slice(name);
  }

  /** A choice has a slice for each type, which a profile may also write as `valueQuantity`. */
  slice(name: string): ElementView {
    const own = present(this.own.map(({ slices }) => slices.get(name)));
    const type = this.spec?.choices.get(name);
    if (type === undefined) return new ElementView(this.sources, own, this.spec, this.types, this);
    own.push(...present(this.holder?.layers.map(({ children }) => children.get(name)) ?? []));
    const types = this.types.filter(({ code }) => code === type);
    return new ElementView(this.sources, own, this.spec, types, this);
  }

  /** An element that holds any resource has the elements of the one that its profile is for. */
  private structuresOf({ code, profiles }: AllowedType): string[] {
    if (code !== 'Resource' || profiles.length === 0) return [code];
    return profiles.map((it) => this.sources.conformance.editionsOf(it)[0]?.type ?? code);
  }

  /** The constraints that it takes from its one type profile, or from an element that it reuses. */
  private borrowed(types: AllowedType[]): Constraint[] {
    const { conformance } = this.sources;
    const [profile, ...others] = types.length === 1 ? (types[0]?.profiles ?? []) : [];
    const editions = profile && others.length === 0 ? conformance.editionsOf(profile) : [];
    return [
      ...this.layers.flatMap((layer) => reusedBy(layer, conformance)),
      ...(editions.length === 1 ? editions.map(({ root }) => root) : []),
    ];
  }
}

/** A type that is restated without its profiles keeps those that it had. */
function narrowed(types: AllowedType[], wider: AllowedType[]): AllowedType[] {
  const byCode = new Map(wider.map((type) => [type.code, type]));
  return types.map((type) => {
    const { profiles = [], targetProfiles = [] } = byCode.get(type.code) ?? {};
    return {
      ...type,
      profiles: type.profiles.length > 0 ? type.profiles : profiles,
      targetProfiles: type.targetProfiles.length > 0 ? type.targetProfiles : targetProfiles,
    };
  });
}

/** What `valueQuantity` says of `value[x]`. Before R5, it allows only the types that are written so. */
function renamings(layers: Constraint[], spec: SpecElement, { fhir }: Definitions): Constraint[] {
  return layers.flatMap(({ children }) => {
    const written = [...spec.choices].flatMap(([name, code]) => {
      const constraint = children.get(name) ?? children.get(spec.element.name)?.slices.get(name);
      return constraint?.max ? { code, min: constraint.min } : [];
    });
    const required = written.filter(({ min }) => min > 0);
    const isClosed = fhir !== 'r5' && !children.has(spec.element.name);
    const allowed = required.length > 0 || !isClosed ? required : written;
    if (allowed.length === 0) return [];
    const implied = new Constraint();
    implied.min = Math.min(1, required.length);
    implied.types = allowed.map(({ code }) => ({ code, profiles: [], targetProfiles: [] }));
    return implied;
  });
}
