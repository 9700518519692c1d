// Data is checked before any CQL runs, so that what cannot be read never becomes a null.
import { definitionsOf } from '../../../fhir/definitions.js';
import { isObject, isResource, type Json, type JsonObject } from '../../../fhir/json.js';
import { EvaluationError } from '../evaluation-error.js';
import { fhirType, type FhirType, type Member } from './model-info.js';
import { systemValue } from './system-values.js';

type Warn = (text: string) => void;

function resourceTypeOf(json: JsonObject, place: string): string {
  if (isResource(json) && definitionsOf('r4').isResourceType(json.resourceType)) {
    return json.resourceType;
  }
  throw new EvaluationError(`${place} is no resource of FHIR R4.`);
}

function checkItem(json: Json, type: string, place: string, warn: Warn): void {
  if (json === null) return;
  const valueType = type.startsWith('System.') ? type : fhirType(type).valueType;
  if (valueType !== undefined) systemValue(json, valueType, place);
  else if (isObject(json)) checkShape(json, type, place, warn);
  else throw new EvaluationError(`${place} must be an object, of the type ${type}.`);
}

function checkMember(json: Json, { type, isList }: Member, place: string, warn: Warn): void {
  if (Array.isArray(json) !== isList) {
    throw new EvaluationError(`${place} must ${isList ? '' : 'not '}be a list.`);
  }
  if (!Array.isArray(json)) checkItem(json, type, place, warn);
  else for (const [at, item] of json.entries()) checkItem(item, type, `${place}[${at}]`, warn);
}

/** `_key` holds the id and the extensions of a primitive. */
function memberFor({ members }: FhirType, key: string): Member | undefined {
  if (!key.startsWith('_')) return members.get(key);
  const member = members.get(key.slice(1));
  return member && { ...member, type: 'Element' };
}

/** Throws for a value of the wrong form, and warns of an element that FHIR does not have. */
export function checkShape(json: JsonObject, typeName: string, place: string, warn: Warn): void {
  const type = fhirType(typeName === 'Resource' ? resourceTypeOf(json, place) : typeName);
  for (const [key, value] of Object.entries(json)) {
    if (value == null || key === 'resourceType' || key === 'fhir_comments') continue;
    const member = memberFor(type, key);
    if (member) checkMember(value, member, `${place}.${key}`, warn);
    else warn(`${place}.${key} is no element of FHIR R4, so the CQL does not see it.`);
  }
}
