import type { ElementDefinition, Structure } from '../../../fhir/definitions.js';
import { describeFinding, isError, quoted, type Finding } from '../../../fhir/finding.js';
import { baseRulesOf, isA } from '../base/base-rules.js';
import { checkTargets, referenceOf, resolveLocally, statedTargetsOf } from '../base/references.js';
import { urlOf } from '../definitions/canonicals.js';
import { TooMuchWork, type Conformance } from '../definitions/conformance.js';
import type { ElementNode } from '../element-node.js';
import { eitherOf, FindingCollector, shortened } from '../finding-collector.js';
import type { Invariant } from '../invariants/invariant.js';
import { reportResult } from '../invariants/invariants.js';
import { evaluateWithValueSets } from '../invariants/membership.js';
import { checkBinding, isInValueSet } from '../terminology/bindings.js';
import { valueSetsFor } from './additional-bindings.js';
import type { AllowedType, Binding, Constraint, Slicing } from './constraint-tree.js';
import { checkNarrativeControls } from './narrative-control.js';
import type { Profile } from './profile.js';
import { unmetReferenceMode } from './reference-modes.js';
import { reusedBy } from './reused-elements.js';
import { isOfType, type MatchContext } from './slice-matcher.js';
import { sliceItems } from './slicing.js';
import { checkValue } from './value-check.js';

const MAX_NESTED_PROFILES = 64;

/** Checks elements against profiles, each pair once. What the base spec says is left out. */
export class ProfileChecker {
  private readonly results = new Map<ElementNode, Map<Profile, readonly Finding[]>>();
  private depth = 0;

  constructor(readonly conformance: Conformance) {}

  /** The findings against whichever of the alternatives the node comes closest to. */
  closest(node: ElementNode, alternatives: readonly Profile[]): readonly Finding[] {
    let best: { findings: readonly Finding[]; errors: number } | undefined;
    const ofItsType = alternatives.filter(({ type }) => isA(node, type));
    for (const profile of ofItsType.length > 0 ? ofItsType : alternatives) {
      const findings = this.check(node, profile);
      const errors = findings.filter(isError).length;
      if (best === undefined || errors < best.errors) best = { findings, errors };
      if (errors === 0) break;
    }
    return best?.findings ?? [];
  }

  private check(node: ElementNode, profile: Profile): readonly Finding[] {
    const known = this.results.get(node) ?? new Map<Profile, readonly Finding[]>();
    const earlier = known.get(profile);
    if (earlier !== undefined) return earlier;
    if (this.depth >= MAX_NESTED_PROFILES) throw new TooMuchWork();
    // A circle of references that comes back here finds nothing new.
    this.results.set(node, known.set(profile, []));
    this.depth++;
    try {
      const findings = new ProfileRun(this, profile.name).profile(node, profile);
      known.set(profile, findings);
      return findings;
    } finally {
      this.depth--;
    }
  }
}

/** A snapshot repeats the base spec's invariants. A key alone does not tell, as authors reuse them. */
const restatesBase = ({ key, human, isCopied }: Invariant, base: readonly Invariant[]): boolean =>
  key === 'ele-1' || base.some((it) => it.key === key && (isCopied === true || it.human === human));

/** Where the items of an element are, or would be. */
interface Place {
  parent: ElementNode;
  element: ElementDefinition;
  /** As the profile names it: `value`, `valueQuantity`. */
  name: string;
  slice?: string;
}

class ProfileRun implements MatchContext {
  readonly conformance: Conformance;
  private readonly report = new FindingCollector();

  constructor(
    private readonly checker: ProfileChecker,
    private readonly name: string,
  ) {
    this.conformance = checker.conformance;
  }

  profile(node: ElementNode, { type, root, gap, imposes }: Profile): Finding[] {
    if (!isA(node, type)) {
      this.error('profile-type', node.path, `${this.name} is for ${type}, not for ${node.type}.`);
      return this.report.findings;
    }
    if (gap !== undefined) this.incomplete(node, gap);
    this.content(node, root, { isRoot: true });
    this.conformance.spend(imposes.length);
    for (const canonical of imposes) {
      const editions = this.conformance.editionsOf(canonical);
      if (editions.length === 0) this.missing(node, canonical);
      this.report.addAll(this.checker.closest(node, editions));
    }
    return this.report.findings;
  }

  meets(node: ElementNode, constraint: Constraint): boolean {
    const trial = new ProfileRun(this.checker, this.name);
    trial.item(node, constraint);
    return !trial.report.findings.some(isError);
  }

  conformsTo(node: ElementNode, canonical: string): boolean | undefined {
    const editions = this.conformance.editionsOf(canonical);
    return editions.length > 0 ? !this.checker.closest(node, editions).some(isError) : undefined;
  }

  private item(node: ElementNode, constraint: Constraint): void {
    const { types } = constraint;
    if (types !== undefined) {
      this.conformance.spend(types.length);
      const type =
        types.find(({ code }) => code === node.type) ??
        types.find(({ code }) => isOfType(node, code));
      if (type === undefined) {
        this.wrongType(
          node,
          types.map(({ code }) => code),
        );
        return;
      }
      this.typeProfiles(node, type);
      this.targets(node, type);
      const demand = unmetReferenceMode(node, type);
      if (demand) this.error('reference-mode', node.path, `${this.name} requires ${demand}.`);
    }
    this.content(node, constraint);
    if (constraint.reuses === undefined) return;
    for (const reused of reusedBy(constraint, this.conformance, (it) => this.missing(node, it))) {
      this.content(node, reused);
    }
  }

  private content(node: ElementNode, constraint: Constraint, { isRoot = false } = {}): void {
    const { conformance, report } = this;
    const { binding, invariants, children, patterns, limits } = constraint;
    conformance.spend(1 + invariants.size + children.size + patterns.length);
    const base = baseRulesOf(node);
    checkValue(node, constraint, this.name, report);
    if (limits !== undefined) checkNarrativeControls(node, limits, this.name, report);
    if (binding !== undefined) this.binding(node, binding);
    const inContext = valueSetsFor(constraint.contextualBindings, conformance.usageContexts ?? []);
    for (const valueSet of [...constraint.additionalValueSets, ...inContext]) {
      conformance.spend(1);
      const set = conformance.codesOf({ valueSet, userSupplied: true });
      // Snapshots copy FHIR's own, such as all languages, and each would be noted as not checked.
      if (isInValueSet(node, set) === false) checkBinding(node, valueSet, set, report);
    }
    for (const invariant of invariants.values()) {
      if (restatesBase(invariant, base.invariants)) continue;
      const scoped = node.isResource && !isRoot ? { ...invariant, isOfHolder: true } : invariant;
      reportResult(node, invariant, evaluateWithValueSets(node, scoped, conformance), report);
    }
    if (children.size > 0) this.children(node, constraint);
  }

  private binding(node: ElementNode, binding: Binding): void {
    const { valueSet, strength, container } = binding;
    if (strength !== 'required' && strength !== 'extensible') return;
    const base = baseRulesOf(node);
    const ofBase = base.valueSet ?? (strength === 'extensible' ? base.extensible : undefined);
    if (urlOf(valueSet) === urlOf(ofBase ?? '')) return;
    const set = this.conformance.codesOf(binding, container);
    checkBinding(node, valueSet, set, this.report, strength);
  }

  private children(parent: ElementNode, { children }: Constraint): void {
    const { members } = parent.definitions.structureOf(parent.structureType);
    for (const [name, constraint] of children) {
      const member = members.get(name);
      const element =
        member?.element ?? [...members.values()].find((it) => it.element.name === name)?.element;
      if (element === undefined) {
        this.unknownChild(parent, name, constraint);
        continue;
      }
      this.conformance.spend(parent.children.length);
      const items = parent.children.filter((child) =>
        member ? child.member === member : child.member?.element === element,
      );
      this.items(items, constraint, { parent, element, name });
    }
    for (const child of parent.children) {
      if (child.member?.element.choice) this.renamedChoice(child, children, members);
    }
  }

  /** Before R5, writing `valueQuantity` for `value[x]` allows only that type. */
  private renamedChoice(
    node: ElementNode,
    siblings: Constraint['children'],
    members: Structure['members'],
  ): void {
    if (node.definitions.fhir === 'r5') return;
    if (siblings.get(node.name)?.types || siblings.has(node.member?.name ?? '')) return;
    const allowed = [...members.values()]
      .filter(({ name, element }) => element.name === node.name && siblings.get(name)?.max)
      .map(({ type }) => type);
    if (allowed.length > 0) this.wrongType(node, allowed);
  }

  private unknownChild(parent: ElementNode, name: string, constraint: Constraint): void {
    if (parent.isPrimitive && name === 'value') {
      if (parent.value !== undefined) checkValue(parent, constraint, this.name, this.report);
      if (constraint.min === 0 || parent.value !== undefined) return;
      this.error('cardinality', parent.path, `${this.name} requires a value, not only extensions.`);
    } else if (!parent.member?.element.choice && !(parent.isResource && parent.parent)) {
      this.incomplete(parent, `it constrains ${quoted(name)}, which ${parent.type} does not have`);
    }
  }

  private items(
    items: ElementNode[],
    constraint: Constraint,
    place: Place,
    { inherited, mayBeMore = false }: { inherited?: Slicing; mayBeMore?: boolean } = {},
  ): void {
    this.cardinality(items.length, mayBeMore ? 0 : constraint.min, constraint.max, place);
    for (const item of items) this.item(item, constraint);
    if (constraint.slices.size === 0) return;

    this.conformance.spend(constraint.slices.size);
    const context = { trials: this, report: this.report, profile: this.name };
    const { bySlice, uncertain } = sliceItems(items, constraint, inherited, context);
    for (const [name, slice] of constraint.slices) {
      this.items(
        bySlice.get(slice) ?? [],
        slice,
        { ...place, slice: place.slice === undefined ? name : `${place.slice}/${name}` },
        {
          inherited: constraint.slicing ?? inherited,
          mayBeMore: mayBeMore || uncertain.has(slice),
        },
      );
    }
  }

  private cardinality(count: number, min: number, max: number, place: Place): void {
    const { parent, element, name, slice } = place;
    if (count >= min && count <= max) return;
    const isBaseRule = count === 0 && min === 1 && element.required && name === element.name;
    if (isBaseRule && slice === undefined) return;
    const what = slice === undefined ? name : `${name} of the slice ${quoted(slice)}`;
    let demand = `allows at most ${max} ${what}, not ${count}`;
    if (count < min) demand = `requires at least ${min} ${what}, not ${count}`;
    if (count === 0 && min === 1) demand = `requires ${what}, which is missing`;
    if (count > max && max === 0) demand = `allows no ${what} here`;
    const rule = slice === undefined ? 'cardinality' : 'slice-cardinality';
    const code = count < min ? 'required' : 'structure';
    this.error(rule, `${parent.path}.${name}`, `${this.name} ${demand}.`, code);
  }

  private typeProfiles(node: ElementNode, { profiles }: AllowedType): void {
    // An extension is checked against its own definition wherever it stands.
    const own = node.type === 'Extension' ? node.object?.url : baseRulesOf(node).profile;
    if (profiles.length === 0) return;
    this.conformance.spend(profiles.length);
    const editions = profiles.map((canonical) => this.conformance.editionsOf(canonical));
    const missing = profiles.find((_, index) => editions[index]?.length === 0);
    if (missing !== undefined) {
      this.missing(node, missing);
    } else if (!profiles.some((canonical) => urlOf(canonical) === own)) {
      this.report.addAll(this.checker.closest(node, editions.flat()));
    }
  }

  private targets(node: ElementNode, { targetProfiles }: AllowedType): void {
    if (targetProfiles.length === 0) return;
    const stated = statedTargetsOf(node);
    const { targets } = baseRulesOf(node);
    if (stated.length === 0 || stated.some((type) => targets?.includes(type) === false)) return;
    this.conformance.spend(targetProfiles.length);
    const editions = targetProfiles.map((it) => this.conformance.editionsOf(it));
    const types = editions.map(([first]) => first?.type);
    if (!types.every((type) => type !== undefined)) return;
    checkTargets(node, [...new Set(types)], this.name, this.report);
    this.localTarget(node, editions.flat());
  }

  /** A target that is contained, or in the same Bundle, must conform to one of the profiles. */
  private localTarget(node: ElementNode, profiles: Profile[]): void {
    const reference = referenceOf(node);
    if (reference === undefined || (node.isPrimitive && !reference.startsWith('#'))) return;
    const target = resolveLocally(node, reference);
    const ofItsType = profiles.filter(({ type }) => target && isA(target, type));
    const fault = target && this.checker.closest(target, ofItsType).find(isError);
    if (fault === undefined) return;
    const names = shortened(eitherOf([...new Set(ofItsType.map(({ name }) => name))]));
    const message = `${this.name} requires ${quoted(reference)} to conform to ${names}. It does not: ${shortened(describeFinding(fault), 500)}`;
    this.error('target-profile', node.path, message.replace(/…$/, '….'));
  }

  private missing(node: ElementNode, canonical: string): void {
    this.incomplete(node, `${shortened(canonical)}, which it names, was not found`);
  }

  private wrongType(node: ElementNode, allowed: string[]): void {
    const types = shortened(eitherOf(allowed));
    this.error('type', node.path, `${this.name} allows only ${types} here, not ${node.type}.`);
  }

  private incomplete({ path }: ElementNode, reason: string): void {
    const message = `${this.name} was checked only in part: ${reason}.`;
    this.report.notChecked({ severity: 'warning', rule: 'profile-incomplete', path, message });
  }

  private error(rule: string, path: string, message: string, code = 'structure'): void {
    this.report.add({ severity: 'error', code, rule, path, message });
  }
}
