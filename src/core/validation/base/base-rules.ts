import { readDistilled, type Member } from '../../../fhir/definitions.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { perRelease } from '../../../fhir/per-release.js';
import type { ElementNode } from '../element-node.js';
import type { Invariant } from '../invariants/invariant.js';

type ByName<T> = Record<string, T | undefined>;

interface RuleIndex {
  parents: ByName<string>;
  invariants: ByName<Invariant[]>;
  elements: ByName<{
    invariants?: Invariant[];
    valueSet?: string;
    extensible?: string;
    suggested?: string;
    targets?: ByName<string[]>;
    profile?: ByName<string>;
  }>;
}

/** What the base spec asks of an element, beyond its structure. */
export interface BaseRules {
  invariants: readonly Invariant[];
  /** Of a required binding. */
  valueSet?: string;
  /** The value set of an extensible binding. */
  extensible?: string;
  /** That of a preferred or an example binding. Nothing is checked against it. */
  suggested?: string;
  /** The resource types that a reference may point to. */
  targets?: readonly string[];
  /** Of the element's type, such as SimpleQuantity. */
  profile?: string;
}

const indexOf = perRelease((fhir) => readDistilled(fhir, 'base-rules') as RuleIndex);
const rulesByMember = new Map<Member, BaseRules>();

/** The rules for a value of `type`, in the element at `path` if it is in one: `Patient.gender`. */
export function baseRulesAt(fhir: FhirRelease, type: string, path?: string): BaseRules {
  const { invariants, elements } = indexOf(fhir);
  const element = path === undefined ? undefined : elements[path];
  const own = element?.invariants ?? [];
  // An element that reuses another's definition may restate its invariant under a new key.
  const ofType = (invariants[type] ?? []).filter(
    ({ expression }) => !own.some((invariant) => invariant.expression === expression),
  );
  return {
    invariants: [...own, ...ofType],
    valueSet: element?.valueSet,
    extensible: element?.extensible,
    suggested: element?.suggested,
    targets: element?.targets?.[type],
    profile: element?.profile?.[type],
  };
}

const readRules = ({ type, name, parent, definitions }: ElementNode): BaseRules =>
  baseRulesAt(definitions.fhir, type, parent && `${parent.structureType}.${name}`);

export function baseRulesOf(node: ElementNode): BaseRules {
  if (node.isResource || node.member === undefined) return readRules(node);
  let rules = rulesByMember.get(node.member);
  if (rules === undefined) rulesByMember.set(node.member, (rules = readRules(node)));
  return rules;
}

/** Interfaces that HL7's definitions name in place of every canonical type. */
const CANONICAL_INTERFACES = new Set(['CanonicalResource', 'MetadataResource']);

/** Whether a type, such as a node's, is `ancestor` or derives from it. */
export function isA(
  { type, definitions }: Pick<ElementNode, 'type' | 'definitions'>,
  ancestor: string,
): boolean {
  if (CANONICAL_INTERFACES.has(ancestor)) return definitions.isCanonicalType(type);
  const { parents } = indexOf(definitions.fhir);
  for (let name: string | undefined = type; name !== undefined; name = parents[name]) {
    if (name === ancestor) return true;
  }
  return ancestor === 'Base';
}

export const isTypeOf = (fhir: FhirRelease, name: string): boolean =>
  name === 'Resource' || name === 'Element' || Object.hasOwn(indexOf(fhir).parents, name);
