// A FHIR value that the CQL builds, such as `Period { start: dateTime { value: Now() } }`.
import { definitionsOf } from '../../../../fhir/definitions.js';
import type { JsonObject } from '../../../../fhir/json.js';
import { membersFor } from '../../data/fhir-json.js';
import { elementValue } from '../../data/fhir-model.js';
import { fhirType, type Member } from '../../data/model-info.js';
import { refuse } from '../../evaluation-error.js';
import { FhirValue, isTemporal, itemsOf, type Value } from '../../values/value.js';

/** Of a choice, the member of the nearest type, so that an Age goes where a Quantity may. */
const memberFor = (members: Member[], { typeNames }: FhirValue): Member | undefined =>
  members.length === 1
    ? members[0]
    : typeNames.flatMap((name) => members.filter(({ type }) => type === name))[0];

/** Undefined if the element cannot hold the value. */
function jsonFor(members: Member[], value: Value): JsonObject | undefined {
  const [first] = members;
  if (first?.type.startsWith('System.')) {
    const json = isTemporal(value) ? value.toString() : value;
    return typeof json === 'object' ? undefined : { [first.key]: json };
  }
  const given = itemsOf(value).filter((item) => item !== null);
  const items = given.filter((item) => item instanceof FhirValue);
  if (given.length === 0) return {};
  const [item] = items;
  const member = item && memberFor(members, item);
  if (member === undefined || items.length < given.length) return undefined;
  return membersFor(member.key, member.isList ? items : (item ?? []));
}

export function fhirInstance(type: string, elements: ReadonlyMap<string, Value>): FhirValue {
  const json: JsonObject = definitionsOf('r4').isResourceType(type) ? { resourceType: type } : {};
  for (const [name, value] of elements) {
    if (value === null) continue;
    const members = fhirType(type).elements.get(name) ?? [];
    Object.assign(json, jsonFor(members, value) ?? refuse(`a FHIR ${type} with this ${name}`));
  }
  return elementValue(json, type);
}
