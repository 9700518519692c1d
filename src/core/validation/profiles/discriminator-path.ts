import { capitalized } from '../../../fhir/definitions.js';
import { asObject, asString, type Json } from '../../../fhir/json.js';
import { isA } from '../base/base-rules.js';
import { referenceOf, resolveLocally } from '../base/references.js';
import { urlOf } from '../definitions/canonicals.js';
import type { Conformance } from '../definitions/conformance.js';
import type { ElementNode } from '../element-node.js';
import { Constraint } from './constraint-tree.js';
import { reusedBy } from './reused-elements.js';

/** One step of the small part of FHIRPath that a discriminator may use. */
export type DiscriminatorStep =
  | { kind: 'child'; name: string }
  | { kind: 'extension'; url: string }
  | { kind: 'type'; type: string }
  | { kind: 'resolve' };

const MAX_STEPS = 16;
const STEP =
  /(?:\$this|(resolve)\(\)|extension\(['"]([^'"]*)['"]\)|(?:ofType|as)\((?:FHIR\.)?(\w+)\)|(\w+)(?:\[x\])?)(?:\.|$)/y;

export function parseSteps(path: string): DiscriminatorStep[] | undefined {
  const steps: DiscriminatorStep[] = [];
  for (STEP.lastIndex = 0; STEP.lastIndex < path.length;) {
    const match = STEP.exec(path);
    if (match === null || steps.length === MAX_STEPS) return undefined;
    const [, resolve, url, type, name] = match;
    if (resolve !== undefined) steps.push({ kind: 'resolve' });
    if (url !== undefined) steps.push({ kind: 'extension', url });
    if (type !== undefined) steps.push({ kind: 'type', type });
    if (name !== undefined) steps.push({ kind: 'child', name });
  }
  return steps;
}

/** The elements at a path, or `undefined` if it follows a reference that leads elsewhere. */
export function nodesAt(
  start: ElementNode,
  steps: readonly DiscriminatorStep[],
): ElementNode[] | undefined {
  let nodes = [start];
  for (const step of steps) {
    if (step.kind === 'type') {
      nodes = nodes.filter((node) => isA(node, step.type));
    } else if (step.kind === 'resolve') {
      const targets = nodes.map((node) => resolveLocally(node, referenceOf(node) ?? ''));
      if (!targets.every((target) => target !== undefined)) return undefined;
      nodes = [...new Set(targets)];
    } else {
      nodes = nodes
        .flatMap((node) => node.children)
        .filter((child) =>
          step.kind === 'child'
            ? child.name === step.name || child.member?.name === step.name
            : child.name === 'extension' && child.object?.url === step.url,
        );
    }
  }
  return nodes;
}

/** The url of the extensions in a slice: its definition's, or the one that it fixes. */
export function extensionUrlOf(slice: Constraint): string | undefined {
  const url = slice.children.get('url');
  const definition = slice.types?.[0]?.profiles[0];
  return asString(url?.fixed ?? url?.patterns[0]) ?? (definition && urlOf(definition));
}

function requiring(pattern: Json): Constraint {
  const constraint = new Constraint();
  constraint.patterns.push(pattern);
  return constraint;
}

/** A pattern on an element is also a pattern on each of its children. */
function impliedByValues({ fixed, patterns }: Constraint, name: string): Constraint[] {
  return [fixed, ...patterns]
    .flatMap((value) => asObject(value)?.[name])
    .filter((value) => value !== undefined)
    .map((value) => requiring(value));
}

function childrenCalled({ children }: Constraint, name: string): Constraint[] {
  const exact = children.get(name);
  if (exact !== undefined) return [exact];
  // A choice may be written with its type, as in `valueQuantity`.
  if (name !== 'value') return [];
  return [...children].filter(([key]) => /^value[A-Z]/.test(key)).map(([, child]) => child);
}

/** What a slice says of the elements at a path, itself or through the profiles that it names. */
export function constraintsAt(
  slice: Constraint,
  steps: readonly DiscriminatorStep[],
  conformance: Conformance,
): Constraint[] {
  // Several profiles are alternatives, none of which need hold.
  const rootOf = (canonicals: string[]) =>
    canonicals.length === 1
      ? canonicals.flatMap((it) => conformance.editionsOf(it)[0]?.root ?? [])
      : [];
  const withProfile = (constraint: Constraint) => [
    constraint,
    ...reusedBy(constraint, conformance),
    ...rootOf(constraint.types?.flatMap(({ profiles }) => profiles) ?? []),
  ];
  const slicesOf = (constraint?: Constraint) => [...(constraint?.slices.values() ?? [])];

  const follow = (constraint: Constraint, step: DiscriminatorStep): Constraint[] => {
    conformance.spend(1 + constraint.children.size);
    switch (step.kind) {
      case 'resolve':
        return rootOf(constraint.types?.flatMap(({ targetProfiles }) => targetProfiles) ?? []);
      case 'type':
        return [
          constraint,
          ...[...constraint.slices]
            .filter(([name]) => name.endsWith(capitalized(step.type)))
            .map(([, it]) => it),
        ];
      case 'extension':
        return slicesOf(constraint.children.get('extension')).filter(
          (it) => extensionUrlOf(it) === step.url,
        );
      case 'child':
        return [
          ...impliedByValues(constraint, step.name),
          ...childrenCalled(constraint, step.name).flatMap((child) => [
            child,
            ...slicesOf(child).filter(({ min }) => min > 0),
          ]),
        ];
    }
  };

  let constraints = withProfile(slice);
  for (const step of steps) {
    const next = constraints.flatMap((constraint) => follow(constraint, step));
    constraints = [...new Set(next.flatMap(withProfile))];
  }
  return constraints;
}
