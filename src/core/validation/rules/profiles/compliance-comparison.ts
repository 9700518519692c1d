import { quoted, type Severity } from '../../../../fhir/finding.js';
import { isObject, type Json } from '../../../../fhir/json.js';
import { isA } from '../../base/base-rules.js';
import { HL7_DEFINITIONS } from '../../definitions/canonicals.js';
import { shortened } from '../../finding-collector.js';
import { equalsFixed, matchesPattern } from '../../plain-json.js';
import { isWeaker, type Slicing } from '../../profiles/constraint-tree.js';
import { shown } from '../../profiles/value-check.js';
import { holdsValue } from '../../terminology/bindings.js';
import { BINDABLE } from './element-bindings.js';
import { withoutSpaces } from './element-invariants.js';
import { listed } from './element-types.js';
import type { ElementView, Sources } from './element-view.js';
import { buildsOnAny, codesBeyond, loosenedLimits, loosenedSlicing, maxText } from './narrowing.js';
import { isWithinSlice } from './slice-overlap.js';

/** Whether every value of an element has a pattern, by its own or by those of its children. */
function guarantees(view: ElementView, pattern: Json | undefined): boolean {
  if (view.values.some((value) => matchesPattern(value, pattern))) return true;
  if (!isObject(pattern)) return false;
  return Object.entries(pattern).every(([name, part]) => {
    if (view.values.some((value) => matchesPattern(value, { [name]: part }))) return true;
    const child = view.child(name);
    const holders = child ? [child, ...child.sliceNames.map((it) => child.slice(it))] : [];
    return [part].flat().every((item) => holders.some((it) => it.min > 0 && guarantees(it, item)));
  });
}

/** An element is required if one of its slices is. */
const leastOf = (view: ElementView): number =>
  Math.max(
    view.min,
    view.sliceNames.reduce((sum, name) => sum + view.slice(name).min, 0),
  );

function mostOf(view: ElementView): number {
  if (view.slicing?.rules !== 'closed' || view.sliceNames.length === 0) return view.max;
  return Math.min(
    view.max,
    view.sliceNames.reduce((sum, name) => sum + view.slice(name).max, 0),
  );
}

/** Finds what one profile asks of an element that another, the claimant, does not ensure. */
export class Comparison {
  constructor(
    private readonly sources: Sources,
    /** `reason` says what the wider profile does: "requires Patient.name". */
    readonly differs: (reason: string, severity: Severity) => void,
  ) {}

  element(view: ElementView, wider: ElementView, id: string): void {
    this.count(leastOf(view), mostOf(view), wider, id);
    this.content(view, wider, id);
    if (view.max > 0) this.slices(view, wider, id);
  }

  private count(least: number, most: number, { min, max }: ElementView, id: string): void {
    if (least < min) this.differs(`requires at least ${min} of ${id}, not ${least}`, 'error');
    if (most > max) this.differs(`allows at most ${max} of ${id}, not ${maxText(most)}`, 'error');
  }

  private content(view: ElementView, wider: ElementView, id: string): void {
    if (view.max === 0) return;
    this.types(view, wider, id);
    this.values(view, wider, id);
    this.binding(view, wider, id);
    this.invariants(view, wider, id);
    // A type profile that is not held, or held in several editions, may say anything of the children.
    const profiles = view.types.length === 1 ? (view.types[0]?.profiles ?? []) : [];
    if (profiles.some((it) => this.sources.conformance.editionsOf(it).length !== 1)) return;
    for (const name of wider.childNames) {
      const [own, other] = [view.child(name), wider.child(name)];
      if (!own || !other) continue;
      const childId = shortened(`${id}.${name}`, 200);
      // A type of a choice that the claimant does not allow has no values.
      if (own.sliced && own.types.length === 0) this.count(0, 0, other, childId);
      else this.element(own, other, childId);
    }
  }

  private types(view: ElementView, wider: ElementView, id: string): void {
    const { sources } = this;
    const { types } = wider;
    if (types.length === 0 || wider.spec?.element.name === 'id') return;
    for (const type of view.types) {
      const own = { type: type.code, definitions: sources.definitions };
      const allowed =
        types.find(({ code }) => code === type.code) ??
        types.find(({ code }) => !wider.spec?.element.choice && isA(own, code));
      if (allowed === undefined) {
        this.differs(`does not allow the type ${quoted(type.code)} for ${id}`, 'error');
        continue;
      }
      const isWithin = (canonicals: string[], wanted: string[]) =>
        wanted.length === 0 ||
        (canonicals.length > 0 &&
          canonicals.every((it) => buildsOnAny(it, wanted, sources) !== false));
      const targets =
        type.targetProfiles.length > 0 ? type.targetProfiles : [`${HL7_DEFINITIONS}Resource`];
      if (!isWithin(targets, allowed.targetProfiles)) {
        this.differs(`lets ${id} refer only to ${listed(allowed.targetProfiles)}`, 'error');
      }
      // The claimant may have the same constraints in a profile of its own, or in place.
      if (!isWithin(type.profiles, allowed.profiles) && type.code !== 'Extension') {
        const isBare = type.profiles.length === 0 && view.childNames.length === 0;
        this.differs(
          `requires ${id} to conform to ${listed(allowed.profiles)}`,
          isBare ? 'error' : 'warning',
        );
      }
    }
  }

  private values(view: ElementView, wider: ElementView, id: string): void {
    const { fixed, limits } = wider;
    if (isObject(fixed) && !equalsFixed(view.fixed, fixed)) {
      this.differs(`fixes ${id} to ${shown(fixed)}`, 'error');
      return;
    }
    // An extension's url is given by its definition.
    if (wider.spec?.path === 'Extension.url' && view.values.length === 0) return;
    const unmet = wider.values.find((value) => !guarantees(view, value));
    if (unmet !== undefined) this.differs(`requires ${id} to match ${shown(unmet)}`, 'error');
    if (view.values.some((value) => !isObject(value))) return;
    for (const limit of loosenedLimits(view.limits, limits))
      this.differs(`gives ${id} the ${limit}`, 'error');
    if (limits.mustHaveValue && !view.limits.mustHaveValue) {
      this.differs(`requires ${id} to have a value`, 'error');
    }
    const { mustHaveValue, valueAlternatives } = view.limits;
    const allowed = limits.valueAlternatives;
    if (allowed && !mustHaveValue && !valueAlternatives?.every((it) => allowed.includes(it))) {
      this.differs(`allows only ${listed(allowed)} in place of a value of ${id}`, 'error');
    }
  }

  private binding(view: ElementView, { binding: wanted }: ElementView, id: string): void {
    const { conformance, definitions } = this.sources;
    if (wanted === undefined || isWeaker(wanted.strength, 'extensible')) return;
    const isCoded = view.types.some(({ code }) =>
      BINDABLE.some((it) => isA({ type: code, definitions }, it)),
    );
    if (!isCoded) return;
    const demand = `binds ${id} to ${shortened(wanted.valueSet)} as ${wanted.strength}`;
    const set = conformance.codesOf(wanted, wanted.container);
    if (view.values.some((value) => holdsValue(set, value) !== false)) return;
    const { binding } = view;
    if (binding === undefined || isWeaker(binding.strength, wanted.strength)) {
      this.differs(demand, 'error');
      return;
    }
    const beyond = codesBeyond(binding, wanted, conformance);
    if (beyond === undefined) return;
    this.differs(
      `${demand}, a value set without ${beyond}`,
      wanted.strength === 'required' ? 'error' : 'warning',
    );
  }

  private invariants(view: ElementView, wider: ElementView, id: string): void {
    const enforced = ({ layers }: ElementView) =>
      layers
        .flatMap(({ invariants }) => [...invariants.values()])
        .filter(({ severity }) => severity === 'error');
    const [own, wanted] = [enforced(view), enforced(wider)];
    this.sources.conformance.spend(own.length + wanted.length);
    const expressions = new Set(own.map(({ expression }) => withoutSpaces(expression)));
    const ofSpec = new Set(wider.baseRules.flatMap((it) => it.invariants).map(({ key }) => key));
    for (const { key, expression, isCopied } of wanted) {
      if (isCopied || key === 'ele-1' || ofSpec.has(key)) continue;
      if (expressions.has(withoutSpaces(expression))) continue;
      this.differs(`has the invariant ${quoted(key)} on ${id}`, 'error');
    }
  }

  /** Whether a slice requires a child that neither tells its items apart nor is required anyway. */
  private requiresMore(view: ElementView, slice: ElementView, slicing?: Slicing): boolean {
    const telling = new Set(slicing?.discriminators.map(({ path }) => /^\w*/.exec(path)?.[0]));
    if (telling.size === 0 || telling.has('')) return false;
    return slice.childNames.some(
      (name) => !telling.has(name) && (slice.child(name)?.min ?? 0) > (view.child(name)?.min ?? 0),
    );
  }

  private slices(view: ElementView, wider: ElementView, id: string): void {
    const { sliceNames, slicing } = wider;
    if (sliceNames.length === 0) return;
    if (wider.spec?.element.choice) {
      for (const name of sliceNames) {
        const [own, other] = [view.slice(name), wider.slice(name)];
        const most = own.types.length === 0 ? 0 : own.max;
        this.count(own.min, most, other, `${id}:${name}`);
        if (most > 0) this.content(own, other, `${id}:${name}`);
      }
      return;
    }
    const ownSlices = view.sliceNames.map((name) => ({ name, slice: view.slice(name) }));
    const unmatched = new Set(ownSlices.filter(({ slice }) => slice.max > 0));
    let isAllInOne = false;
    for (const name of sliceNames) {
      const [other, sliceId] = [wider.slice(name), shortened(`${id}:${name}`, 200)];
      const isWithin = (candidate: ElementView) =>
        isWithinSlice(candidate, other, slicing, this.sources);
      const matches = ownSlices.filter((it) => isWithin(it.slice) ?? it.name === name);
      for (const match of matches) unmatched.delete(match);
      const views = matches.map(({ slice }) => slice);
      if (views.length === 0 && isWithin(view)) {
        views.push(view);
        isAllInOne = true;
      }
      const sum = (of: (it: ElementView) => number) =>
        views.reduce((total, it) => total + of(it), 0);
      this.count(sum(leastOf), Math.min(view.max, sum(mostOf)), other, sliceId);
      for (const slice of views) this.content(slice, other, sliceId);
      if (views.length === 0 && other.min === 0 && view.slicing?.rules !== 'closed') {
        // Nothing then keeps such items within what the slice allows.
        const isCertain =
          (other.max < view.max || this.requiresMore(view, other, slicing)) &&
          (ownSlices.length > 0 || other.max === 0) &&
          other.types[0]?.code !== 'Extension';
        this.differs(`constrains the slice ${sliceId}`, isCertain ? 'error' : 'warning');
      }
    }
    if (slicing === undefined || isAllInOne) return;
    const own = view.slicing ?? { discriminators: [], rules: 'open', ordered: false };
    const lost = loosenedSlicing(own, { ...slicing, discriminators: [] });
    if (lost !== undefined) this.differs(`gives the slicing of ${id} ${lost}`, 'error');
    for (const { name } of slicing.rules === 'closed' ? unmatched : []) {
      this.differs(`closes the slicing of ${id}, and has no slice like ${quoted(name)}`, 'error');
    }
  }
}
