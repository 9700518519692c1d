import { isA } from '../base/base-rules.js';
import { statedTargetsOf } from '../base/references.js';
import type { Conformance } from '../definitions/conformance.js';
import type { ElementNode } from '../element-node.js';
import { equalsFixed, matchesPattern } from '../plain-json.js';
import { isInValueSet } from '../terminology/bindings.js';
import type { Constraint, Slicing } from './constraint-tree.js';
import {
  constraintsAt,
  extensionUrlOf,
  nodesAt,
  parseSteps,
  type DiscriminatorStep,
} from './discriminator-path.js';

/** Whether an item belongs to a slice, or `undefined` when that cannot be told. */
export type Matcher = (item: ElementNode) => boolean | undefined;

/** What matching needs from the check that is under way. */
export interface MatchContext {
  conformance: Conformance;
  meets(node: ElementNode, constraint: Constraint): boolean;
  conformsTo(node: ElementNode, canonical: string): boolean | undefined;
}

type Answer = boolean | undefined;
const allOf = (answers: Answer[]): Answer =>
  answers.includes(false) ? false : answers.includes(undefined) ? undefined : true;
const anyOf = (answers: Answer[]): Answer =>
  answers.includes(true) ? true : answers.includes(undefined) ? undefined : false;

/** Each test must hold for some element at the path. */
function someAt(steps: DiscriminatorStep[], tests: Matcher[]): Matcher | undefined {
  if (tests.length === 0) return undefined;
  return (item) => {
    const nodes = nodesAt(item, steps);
    return nodes && allOf(tests.map((test) => anyOf(nodes.map(test))));
  };
}

function byValue(
  slice: Constraint,
  steps: DiscriminatorStep[],
  { conformance }: MatchContext,
): Matcher | undefined {
  const constraints = constraintsAt(slice, steps, conformance);
  const values = constraints.flatMap(({ fixed, patterns }): Matcher[] => [
    ...(fixed === undefined ? [] : [({ value }: ElementNode) => equalsFixed(value, fixed)]),
    ...patterns.map((pattern) => (node: ElementNode) => matchesPattern(node.value, pattern)),
  ]);
  const bindings = constraints.flatMap(({ binding }): Matcher[] =>
    binding?.strength === 'required'
      ? [(node) => isInValueSet(node, conformance.codesOf(binding, binding.container))]
      : [],
  );
  return someAt(steps, values) ?? someAt(steps, bindings) ?? someAt(steps, byParts(constraints));
}

/** Profiles often slice on an element, and fix only its children. */
function byParts(constraints: Constraint[]): Matcher[] {
  const parts = constraints
    .flatMap(({ children }) => [...children])
    .map(([name, { fixed, patterns }]) => ({ name, pattern: fixed ?? patterns[0] }))
    .filter(({ pattern }) => pattern !== undefined);
  const hasAll: Matcher = (node) =>
    parts.every(({ name, pattern }) =>
      node.childrenNamed(name).some(({ value }) => matchesPattern(value, pattern)),
    );
  return parts.length > 0 ? [hasAll] : [];
}

function byExistence(
  slice: Constraint,
  steps: DiscriminatorStep[],
  trials: MatchContext,
): Matcher | undefined {
  const constraints = constraintsAt(slice, steps, trials.conformance);
  const isRequired = constraints.some(({ min }) => min > 0);
  if (!isRequired && !constraints.some(({ max }) => max === 0)) return undefined;
  return (item) => {
    const nodes = nodesAt(item, steps);
    return nodes && nodes.length > 0 === isRequired;
  };
}

/** The types at a path. If it ends in `resolve()`, those of the reference before it. */
function typesAt(slice: Constraint, steps: DiscriminatorStep[], { conformance }: MatchContext) {
  const isResolved = steps.at(-1)?.kind === 'resolve';
  const path = isResolved ? steps.slice(0, -1) : steps;
  const types = constraintsAt(slice, path, conformance).find((it) => it.types)?.types ?? [];
  const profiles = types.flatMap((type) => (isResolved ? type.targetProfiles : type.profiles));
  return { isResolved, path, types, profiles };
}

function byType(
  slice: Constraint,
  steps: DiscriminatorStep[],
  trials: MatchContext,
): Matcher | undefined {
  const { isResolved, path, types, profiles } = typesAt(slice, steps, trials);
  if (types.length === 0) return undefined;
  const profiled = profiles.map((it) => trials.conformance.editionsOf(it)[0]?.type);
  if (!isResolved) {
    const codes = types.flatMap(({ code }) =>
      code === 'Resource' && profiled.length > 0 ? profiled : code,
    );
    return someAt(path, [
      (node) => anyOf(codes.map((code) => (code === undefined ? undefined : isOfType(node, code)))),
    ]);
  }
  // A reference names its target's type, so it need not be followed.
  const refersToOne: Matcher = (reference) => {
    const [target] = statedTargetsOf(reference);
    if (target === undefined) return undefined;
    return anyOf(profiled.map((type) => (type ? [target, 'Resource'].includes(type) : undefined)));
  };
  return profiles.length > 0 ? someAt(path, [refersToOne]) : undefined;
}

/** In a choice, a type is not met by those derived from it: a code is no `valueString`. */
export const isOfType = (node: ElementNode, code: string): boolean => {
  if (node.type === code) return true;
  if (node.member?.element.choice) return false;
  // Elsewhere the base spec has settled the type, unless it is that of a resource.
  return !node.isResource || isA(node, code);
};

function byProfile(
  slice: Constraint,
  steps: DiscriminatorStep[],
  trials: MatchContext,
): Matcher | undefined {
  const { profiles } = typesAt(slice, steps, trials);
  if (profiles.length === 0) return undefined;
  return someAt(steps, [(node) => anyOf(profiles.map((it) => trials.conformsTo(node, it)))]);
}

const DISCRIMINATORS = new Map([
  ['value', byValue],
  ['pattern', byValue],
  ['exists', byExistence],
  ['type', byType],
  ['profile', byProfile],
]);

/** How to tell a slice's items. `sample` is any item of the sliced element. */
export function matcherFor(
  name: string,
  slice: Constraint,
  slicing: Slicing | undefined,
  sample: ElementNode,
  trials: MatchContext,
  isAtPosition: Matcher,
): Matcher {
  const { discriminators = [] } = slicing ?? {};
  const element = sample.member?.element;
  // Extensions are always sliced by url and choices by type, whether the profile says so or not.
  const url = sample.type === 'Extension' ? extensionUrlOf(slice) : undefined;
  const matchers: Matcher[] = url === undefined ? [] : [({ object }) => object?.url === url];
  if (element?.choice && slice.types === undefined && name.startsWith(element.name)) {
    matchers.push(({ member }) => member?.name === name);
  } else if (element?.choice && slice.types !== undefined) {
    matchers.push(({ type }) => slice.types?.some(({ code }) => code === type));
  }

  for (const { type, path } of discriminators) {
    if (url !== undefined && path === 'url') continue;
    if (type === 'position') {
      matchers.push(isAtPosition);
      continue;
    }
    const [steps, discriminator] = [parseSteps(path), DISCRIMINATORS.get(type)];
    const matcher = steps && discriminator ? discriminator(slice, steps, trials) : () => undefined;
    // A slice need not speak to every discriminator.
    if (matcher !== undefined) matchers.push(matcher);
  }
  if (matchers.length === 0) {
    return discriminators.length === 0 ? (item) => trials.meets(item, slice) : () => undefined;
  }
  return (item) => {
    trials.conformance.spend(matchers.length * (1 + item.children.length));
    return allOf(matchers.map((matcher) => matcher(item)));
  };
}
