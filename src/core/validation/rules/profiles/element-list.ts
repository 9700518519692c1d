import { quoted, type Severity } from '../../../../fhir/finding.js';
import { asString, type JsonObject } from '../../../../fhir/json.js';
import { didYouMean } from '../../../../fhir/near-names.js';
import type { ElementNode } from '../../element-node.js';
import { shortened } from '../../finding-collector.js';
import {
  applyElements,
  Constraint,
  segmentsOf,
  stepsOf,
  type IdStep,
} from '../../profiles/constraint-tree.js';
import type { RuleContext } from '../rule.js';
import { overfilled } from './element-slicing.js';
import { listed } from './element-types.js';
import { ElementView, type Sources } from './element-view.js';
import { elementsOfType } from './spec-elements.js';
import type { ElementCheck, StatedElement } from './stated-element.js';

const PATH_RULE = 'differential-path';
/** Suggesting a name takes far longer than finding that one is wrong. */
const STEPS_FOR_ADVICE = 500;

/** The views of an element, and its place in each of the types on the way to it. */
interface Located extends Pick<StatedElement, 'base' | 'derived'> {
  trail: { position: number | undefined; slices: string }[];
}

function absence(parent: ElementView, name: string, { definitions, conformance }: Sources): string {
  conformance.spend(STEPS_FOR_ADVICE);
  const types = parent.types.map(({ code }) => code);
  const known = types.slice(0, 3).filter((type) => definitions.isType(type));
  const names = known.flatMap((type) => [...elementsOfType(type, definitions).keys()]);
  return `does not exist: ${listed(types)} has no element ${quoted(name)}.${didYouMean(name, names)}`;
}

/** The element, or why there is none. */
function locate(root: Located, steps: IdStep[], sources: Sources): Located | string {
  let { base, derived } = root;
  const trail: Located['trail'] = [];
  for (const { name, slices } of steps) {
    const [ofBase, own] = [base.child(name, derived.types), derived.child(name)];
    if (ofBase === undefined || own === undefined) return absence(derived, name, sources);
    [base, derived] = [ofBase, own];
    for (const slice of slices) [base, derived] = [base.slice(slice), derived.slice(slice)];
    const typeSlice = own.sliced ? name : '';
    trail.push({ position: own.spec?.position, slices: slices.join('/') || typeSlice });
  }
  return { base, derived, trail };
}

/** Whether the base has an element before the one that was listed ahead of it. */
function comesBefore({ trail }: Located, previous: Located): boolean {
  for (const [depth, { position, slices }] of trail.entries()) {
    const other = previous.trail[depth];
    if (position === undefined || other?.position === undefined) return false;
    if (position !== other.position) return position < other.position;
    if (slices !== other.slices) return false;
  }
  return trail.length < previous.trail.length;
}

export interface ElementList {
  /** The differential or the snapshot. */
  node: ElementNode;
  definition: JsonObject;
  /** The type that is constrained, if the elements are those of a type that exists already. */
  type: string | undefined;
  baseRoots: Constraint[];
  checks: readonly ElementCheck[];
  /** Whether its order, and what it requires of slices, are checked too. */
  isAuthored: boolean;
}

/** Finds each listed element in the base, and runs the checks on it. */
export function checkElements(list: ElementList, context: RuleContext): void {
  const { definition, type = '', baseRoots, checks, isAuthored } = list;
  const sources = { definitions: list.node.definitions, conformance: context.checker.conformance };
  const nodes = list.node.childrenNamed('element');
  const own = new Constraint();
  const elements = nodes.map(({ object = {} }) => object);
  applyElements(own, elements, { structureDefinition: definition, userSupplied: true });
  const root: Located = {
    base: ElementView.root(type, baseRoots, sources),
    derived: ElementView.root(type, [own, ...baseRoots], sources),
    trail: [],
  };

  const counted = new Set<string>();
  let segments: string[] = [];
  let previous: { located: Located; id: string } | undefined;
  for (const node of nodes) {
    const { object: stated = {} } = node;
    segments = segmentsOf(stated, segments);
    const id = shortened(segments.join('.'), 200);
    const report = (
      subject: string,
      rule: string,
      predicate: string,
      severity: Severity = 'error',
    ) =>
      context.report.add({
        severity,
        code: 'business-rule',
        rule,
        path: node.path,
        message: `${subject} ${predicate}`,
      });
    const fault = report.bind(undefined, id);
    const steps = asString(stated.path) === undefined ? undefined : stepsOf(segments);
    const located = steps && locate(root, steps, sources);
    if (typeof located === 'string') fault(PATH_RULE, located);
    if (typeof located !== 'object') continue;

    const { base, derived } = located;
    for (const check of checks)
      check({ node, stated, base, derived, definition, sources, context, fault });
    if (!isAuthored) continue;
    if (typeof stated.id === 'string' && stated.id !== segments.join('.')) {
      fault(
        PATH_RULE,
        `has the id ${quoted(stated.id)}, which does not follow from its path and slice name.`,
        'warning',
      );
    }
    if (previous && comesBefore(located, previous.located)) {
      fault(PATH_RULE, `must come before ${previous.id}, as it does in the base.`);
    }
    previous = { located, id };
    const slicedId = derived.sliced ? id.replace(/[:/][^:/.]*$/, '') : id;
    if (counted.has(slicedId)) continue;
    counted.add(slicedId);
    const reason = overfilled(derived.sliced ?? derived);
    if (reason !== undefined) report(slicedId, 'differential-slicing', reason);
  }
}
