import {
  asObject,
  asString,
  objectsIn,
  stringsIn,
  type Json,
  type JsonObject,
} from '../../../fhir/json.js';
import { HL7_DEFINITIONS } from '../definitions/canonicals.js';
import { shortened } from '../finding-collector.js';
import type { Invariant } from '../invariants/invariant.js';
import { additionalValueSetsIn, contextualBindingsIn } from './additional-bindings.js';
import { choiceIn, extensionValues } from './extension-values.js';
import { limitsIn, type ValueLimits } from './value-limits.js';

const MAX_PATH_DEPTH = 64;
const PROFILE_ELEMENT = 'elementdefinition-profile-element';

export interface AllowedType {
  code: string;
  profiles: string[];
  targetProfiles: string[];
  aggregation?: string[];
  versioning?: string;
}

/** From the weakest. */
const STRENGTHS = ['example', 'preferred', 'extensible', 'required'];

export const isWeaker = (strength: string, than: string): boolean =>
  STRENGTHS.indexOf(strength) < STRENGTHS.indexOf(than);

export interface Binding {
  valueSet: string;
  strength: string;
  userSupplied: boolean;
  /** The profile, if the value set is one that it contains. */
  container?: JsonObject;
}

export interface Definition {
  structureDefinition: JsonObject;
  userSupplied: boolean;
}

export interface Slicing {
  discriminators: { type: string; path: string }[];
  rules: string;
  ordered: boolean;
}

/**
 * What a profile and its ancestors say about one element. An item of a slice answers to the slice
 * and to the sliced element alike, and the base spec is checked apart, so no snapshot is needed.
 */
export class Constraint {
  min = 0;
  max = Infinity;
  types?: AllowedType[];
  fixed?: Json;
  readonly patterns: Json[] = [];
  binding?: Binding;
  /** Value sets that an additional or a maximum binding requires. */
  readonly additionalValueSets = new Set<string>();
  /** Additional bindings that hold only in some contexts of use. */
  readonly contextualBindings: JsonObject[] = [];
  limits?: ValueLimits;
  isModifier = false;
  mustSupport = false;
  /** An element of a profile, whose constraints apply here too. */
  reuses?: { profile: string; id: string };
  slicing?: Slicing;
  readonly invariants = new Map<string, Invariant>();
  /** By name as the profile writes it, less `[x]`: `value`, or `valueQuantity`. */
  readonly children = new Map<string, Constraint>();
  readonly slices = new Map<string, Constraint>();
}

function entryOf(constraints: Map<string, Constraint>, name: string): Constraint {
  let constraint = constraints.get(name);
  if (constraint === undefined) constraints.set(name, (constraint = new Constraint()));
  return constraint;
}

export const nameIn = (segment: string): string => (segment.split(':')[0] ?? '').replace('[x]', '');

/** An id may say `value[x]:valueQuantity` where its path says `valueQuantity`. */
const agree = (ofId: string, ofPath: string): boolean =>
  nameIn(ofId) === nameIn(ofPath) || ofId.endsWith(`[x]:${ofPath}`);

/** The parts of an element's id. With no usable id, it lies in the slices of the one before. */
export function segmentsOf(element: JsonObject, previous: string[]): string[] {
  const id = asString(element.id)?.split('.');
  const path = asString(element.path)?.split('.') ?? id ?? [];
  const sliceName = asString(element.sliceName);
  const namesSlice = sliceName === undefined || id?.at(-1)?.includes(':');
  const fitsPath = id?.every((segment, depth) => agree(segment, path[depth] ?? ''));
  if (id?.length === path.length && namesSlice && fitsPath) return id;
  const parted = path.findIndex((name, depth) => nameIn(previous[depth] ?? '') !== nameIn(name));
  return path.map((name, depth) => {
    if (depth === path.length - 1) return sliceName === undefined ? name : `${name}:${sliceName}`;
    return parted === -1 || depth < parted ? (previous[depth] ?? name) : name;
  });
}

export interface IdStep {
  name: string;
  /** A slice, and the slices of it. */
  slices: string[];
}

/** The steps from the root to an element, unless they are too many to follow. */
export function stepsOf(segments: string[]): IdStep[] | undefined {
  const steps = segments.slice(1).map((segment) => ({
    name: nameIn(segment),
    slices: segment.split(':')[1]?.split('/') ?? [],
  }));
  const depth = steps.reduce((sum, { slices }) => sum + 1 + slices.length, 0);
  return segments.length === 0 || depth > MAX_PATH_DEPTH ? undefined : steps;
}

function locate(
  root: Constraint,
  segments: string[],
  pick: (constraints: Map<string, Constraint>, name: string) => Constraint | undefined,
): Constraint | undefined {
  const steps = stepsOf(segments);
  let constraint = steps && root;
  for (const { name, slices } of steps ?? []) {
    constraint &&= pick(constraint.children, name);
    for (const slice of slices) constraint &&= pick(constraint.slices, slice);
  }
  return constraint;
}

export const constraintWithId = (root: Constraint, id: string): Constraint | undefined =>
  locate(root, id.split('.'), (constraints, name) => constraints.get(name));

/** The element that a type's first profile is narrowed to, if it does not apply as a whole. */
export const profileElementOf = ({ _profile }: JsonObject): string | undefined =>
  stringsIn(objectsIn(_profile).flatMap((it) => extensionValues(it, PROFILE_ELEMENT)))[0];

function narrowTypes(constraint: Constraint, element: JsonObject): void {
  const inherited = new Map(constraint.types?.map((type) => [type.code, type]));
  const types = new Map<string, AllowedType>();
  for (const stated of objectsIn(element.type)) {
    const { code, profile, targetProfile, aggregation, versioning } = stated;
    // FHIRPath's own types, which ids and urls have, constrain nothing.
    if (typeof code !== 'string' || code.includes('/')) continue;
    const before = inherited.get(code);
    const type: AllowedType = types.get(code) ?? { code, profiles: [], targetProfiles: [] };
    const profiles = profileElementOf(stated) ? [] : stringsIn(profile ?? before?.profiles);
    for (const url of profiles) type.profiles.push(url);
    for (const url of stringsIn(targetProfile ?? before?.targetProfiles)) {
      type.targetProfiles.push(url);
    }
    type.aggregation = stringsIn(aggregation ?? before?.aggregation);
    type.versioning = asString(versioning) ?? before?.versioning;
    types.set(code, type);
  }
  if (types.size > 0) constraint.types = [...types.values()];
}

function reuseIn(element: JsonObject): Constraint['reuses'] {
  const [type, ...others] = objectsIn(element.type);
  const [profile, ...alternatives] = stringsIn(type?.profile);
  const id = type && profileElementOf(type);
  if (profile && id && others.length + alternatives.length === 0) return { profile, id };
  // A contentReference with no url, or with that of a FHIR type, means the element unconstrained.
  const [reference] = extensionValues(element, 'contentReferenceProfile');
  const [url, fragment] = asString(reference ?? element.contentReference)?.split('#') ?? [];
  return url && fragment ? { profile: url, id: fragment } : undefined;
}

function narrowValues(constraint: Constraint, element: JsonObject): void {
  constraint.fixed = choiceIn(element, 'fixed')?.value ?? constraint.fixed;
  const pattern = choiceIn(element, 'pattern');
  if (pattern !== undefined) constraint.patterns.push(pattern.value);
  const limits = limitsIn(element);
  if (Object.keys(limits).length > 0) constraint.limits = { ...constraint.limits, ...limits };
}

/** A derived profile may restate only the value set, or only the strength. */
function narrowBinding(constraint: Constraint, element: JsonObject, from: Definition): void {
  const [stated, before] = [asObject(element.binding), constraint.binding];
  const strength = asString(stated?.strength) ?? before?.strength;
  if (strength === undefined || (before && isWeaker(strength, before.strength))) return;
  const valueSet = asString(stated?.valueSet);
  if (valueSet === undefined) {
    constraint.binding = before && { ...before, strength };
    return;
  }
  const container = valueSet.startsWith('#') ? from.structureDefinition : undefined;
  constraint.binding = { valueSet, strength, userSupplied: from.userSupplied, container };
}

function addInvariants(constraint: Constraint, element: JsonObject, userSupplied: boolean): void {
  for (const { key, severity, human, expression, source } of objectsIn(element.constraint)) {
    if (typeof key !== 'string' || typeof expression !== 'string') continue;
    const isCopied = asString(source)?.startsWith(HL7_DEFINITIONS);
    constraint.invariants.set(`${key} ${expression}`, {
      key: shortened(key, 64),
      severity: severity === 'error' ? 'error' : 'warning',
      human: asString(human) ?? expression,
      // HL7's own pass when they come out empty, wherever they are evaluated.
      expression: isCopied ? `(${expression}\n).all($this != false)` : expression,
      userSupplied,
      isCopied,
    });
  }
}

function narrow(constraint: Constraint, element: JsonObject, from: Definition): void {
  const { min, max, isModifier, mustSupport } = element;
  if (typeof min === 'number') constraint.min = Math.max(constraint.min, min);
  if (/^\d+$/.test(asString(max) ?? '')) constraint.max = Math.min(constraint.max, Number(max));
  if (isModifier === true) constraint.isModifier = true;
  if (mustSupport === true) constraint.mustSupport = true;
  constraint.reuses = reuseIn(element) ?? constraint.reuses;
  narrowTypes(constraint, element);
  narrowValues(constraint, element);
  narrowBinding(constraint, element, from);
  for (const url of additionalValueSetsIn(element)) constraint.additionalValueSets.add(url);
  constraint.contextualBindings.push(...contextualBindingsIn(element));
  addInvariants(constraint, element, from.userSupplied);

  const slicing = asObject(element.slicing);
  if (slicing === undefined) return;
  const discriminators = objectsIn(slicing.discriminator).map(({ type, path }) => ({
    type: asString(type) ?? '',
    path: asString(path) ?? '',
  }));
  constraint.slicing = {
    discriminators:
      discriminators.length > 0 ? discriminators : (constraint.slicing?.discriminators ?? []),
    rules: asString(slicing.rules) ?? constraint.slicing?.rules ?? 'open',
    ordered: (slicing.ordered ?? constraint.slicing?.ordered) === true,
  };
}

/** Lays the elements of a differential or a snapshot over what its ancestors have said. */
export function applyElements(root: Constraint, elements: JsonObject[], from: Definition): void {
  let segments: string[] = [];
  for (const element of elements) {
    segments = segmentsOf(element, segments);
    const constraint = locate(root, segments, entryOf);
    if (constraint !== undefined) narrow(constraint, element, from);
  }
}
