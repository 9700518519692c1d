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

const MAX_PATH_DEPTH = 64;

export interface AllowedType {
  code: string;
  profiles: string[];
  targetProfiles: string[];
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
  /** Of a required binding. */
  binding?: { valueSet: string; userSupplied: boolean };
  maxLength?: number;
  minValue?: number;
  maxValue?: number;
  isModifier = false;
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

const nameIn = (segment: string): string => (segment.split(':')[0] ?? '').replace('[x]', '');

/** The parts of an element's id. With no usable id, it lies in the slices of the one before. */
function segmentsOf(element: JsonObject, previous: string[]): string[] {
  const id = asString(element.id)?.split('.');
  const path = asString(element.path)?.split('.') ?? id ?? [];
  const sliceName = asString(element.sliceName);
  const namesSlice = sliceName === undefined || id?.at(-1)?.includes(':');
  if (id?.length === path.length && namesSlice) return id;
  const parted = path.findIndex((name, depth) => nameIn(previous[depth] ?? '') !== nameIn(name));
  return path.map((name, depth) => {
    if (depth === path.length - 1) return sliceName === undefined ? name : `${name}:${sliceName}`;
    return parted === -1 || depth < parted ? (previous[depth] ?? name) : name;
  });
}

function locate(root: Constraint, segments: string[]): Constraint | undefined {
  const steps = segments.slice(1).map((segment) => ({
    name: nameIn(segment),
    slices: segment.split(':')[1]?.split('/') ?? [],
  }));
  const depth = steps.reduce((sum, { slices }) => sum + 1 + slices.length, 0);
  if (segments.length === 0 || depth > MAX_PATH_DEPTH) return undefined;
  let constraint = root;
  for (const { name, slices } of steps) {
    constraint = entryOf(constraint.children, name);
    for (const slice of slices) constraint = entryOf(constraint.slices, slice);
  }
  return constraint;
}

function narrowTypes(constraint: Constraint, element: JsonObject): void {
  const inherited = new Map(constraint.types?.map((type) => [type.code, type]));
  const types = new Map<string, AllowedType>();
  for (const { code, profile, targetProfile } of objectsIn(element.type)) {
    // FHIRPath's own types, which ids and urls have, constrain nothing.
    if (typeof code !== 'string' || code.includes('/')) continue;
    const type = types.get(code) ?? { code, profiles: [], targetProfiles: [] };
    for (const url of stringsIn(profile ?? inherited.get(code)?.profiles)) type.profiles.push(url);
    for (const url of stringsIn(targetProfile ?? inherited.get(code)?.targetProfiles)) {
      type.targetProfiles.push(url);
    }
    types.set(code, type);
  }
  if (types.size > 0) constraint.types = [...types.values()];
}

function narrowValues(constraint: Constraint, element: JsonObject): void {
  for (const [name, value] of Object.entries(element)) {
    if (value === undefined || value === null) continue;
    if (name.startsWith('fixed')) constraint.fixed = value;
    else if (name.startsWith('pattern')) constraint.patterns.push(value);
    else if (typeof value !== 'number') continue;
    else if (name.startsWith('minValue')) constraint.minValue = value;
    else if (name.startsWith('maxValue')) constraint.maxValue = value;
    else if (name === 'maxLength') constraint.maxLength = value;
  }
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

function narrow(constraint: Constraint, element: JsonObject, userSupplied: boolean): void {
  const { min, max, isModifier } = element;
  if (typeof min === 'number') constraint.min = Math.max(constraint.min, min);
  if (/^\d+$/.test(asString(max) ?? '')) constraint.max = Math.min(constraint.max, Number(max));
  if (isModifier === true) constraint.isModifier = true;
  narrowTypes(constraint, element);
  narrowValues(constraint, element);
  addInvariants(constraint, element, userSupplied);

  const binding = asObject(element.binding);
  const valueSet = asString(binding?.valueSet);
  // A derived profile may name a narrower value set without restating the strength.
  const strength = binding?.strength ?? (constraint.binding && 'required');
  if (valueSet !== undefined && strength === 'required') {
    constraint.binding = { valueSet, userSupplied };
  }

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
export function applyElements(
  root: Constraint,
  elements: JsonObject[],
  userSupplied: boolean,
): void {
  let segments: string[] = [];
  for (const element of elements) {
    segments = segmentsOf(element, segments);
    const constraint = locate(root, segments);
    if (constraint !== undefined) narrow(constraint, element, userSupplied);
  }
}
