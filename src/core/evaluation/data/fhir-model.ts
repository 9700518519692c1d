// FHIR's JSON as CQL values. cql-exec-fhir's own objects are not used: they read a time in the
// process's zone, give null for a bad date, and report to the console.
import {
  asObject,
  isResource,
  type Json,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { FhirValue, type Value } from '../values/value.js';
import { checkShape } from './json-shape.js';
import { fhirType, type FhirType, type Member } from './model-info.js';
import { systemValue } from './system-values.js';

const listIn = (json: Json | undefined): Json[] => (Array.isArray(json) ? json : []);

/** `extras` are a primitive's id and extensions, which JSON has under `_key`. */
function itemOf(typeName: string, json: Json | undefined, extras: Json | undefined): Value {
  if (json == null && extras == null) return null;
  const type = fhirType(isResource(json) && typeName === 'Resource' ? json.resourceType : typeName);
  if (type.valueType === undefined) return new FhirObject(asObject(json) ?? {}, type);
  return new FhirObject({ ...asObject(extras), ...(json != null && { value: json }) }, type);
}

class FhirObject extends FhirValue {
  private children: Map<string, Value> | undefined;

  constructor(
    readonly json: JsonObject,
    private readonly type: FhirType,
  ) {
    super();
  }

  get typeNames(): readonly string[] {
    return this.type.names;
  }

  get isPrimitive(): boolean {
    return this.type.valueType !== undefined;
  }

  /** A choice may be named with its type, as in `valueQuantity`. */
  get(name: string): Value {
    const { json, type } = this;
    const known = this.children?.get(name);
    if (known !== undefined) return known;
    const member =
      type.members.get(name) ??
      type.elements.get(name)?.find(({ key }) => (json[key] ?? json[`_${key}`]) != null);
    if (member === undefined) return null;
    if (member.type.startsWith('System.')) {
      const value = json[member.key];
      return value == null ? null : systemValue(value, member.type, `A ${type.names[0] ?? ''}`);
    }
    const child = this.read(member);
    (this.children ??= new Map()).set(name, child);
    return child;
  }

  private read({ key, type, isList }: Member): Value {
    const [json, extras] = [this.json[key], this.json[`_${key}`]];
    if (!isList || (json == null && extras == null)) return itemOf(type, json, extras);
    const [items, itemExtras] = [listIn(json), listIn(extras)];
    return Array.from({ length: Math.max(items.length, itemExtras.length) }, (_, at) =>
      itemOf(type, items[at], itemExtras[at]),
    );
  }
}

/** A primitive's JSON is an object with `value`. Throws if the JSON is not of the type. */
export function elementValue(json: JsonObject, type: string): FhirValue {
  checkShape(json, type, type, () => undefined);
  return new FhirObject(json, fhirType(type));
}

/** Throws if an element cannot be read, and names it. */
export function resourceValue(
  resource: Resource,
  warn: (text: string) => void = () => undefined,
): FhirValue {
  const { resourceType, id } = resource;
  const name = typeof id === 'string' ? `${resourceType}/${id}` : resourceType;
  checkShape(resource, 'Resource', `${name}: ${resourceType}`, warn);
  return new FhirObject(resource, fhirType(resourceType));
}
