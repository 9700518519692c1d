// A FHIR value that the CQL builds, such as `Period { start: dateTime { value: Now() } }`.
import { definitionsOf } from '../../../../fhir/definitions.js';
import { asObject, type Json, type JsonObject } from '../../../../fhir/json.js';
import { membersFor } from '../../data/fhir-json.js';
import { elementValue } from '../../data/fhir-model.js';
import { fhirType, type Member } from '../../data/model-info.js';
import { refuse } from '../../evaluation-error.js';
import { contentOf } from '../../results/parameter-reader.js';
import { ParameterWriter } from '../../results/parameter-writer.js';
import { ANY } from '../../values/types.js';
import { FhirValue, isTemporal, itemsOf, type Value } from '../../values/value.js';

/** QI-Core gives its elements System types, so its selectors hold System values. */
function asFhir(value: Value): FhirValue | undefined {
  if (value instanceof FhirValue) return value;
  const content = contentOf(new ParameterWriter().members(value, ANY));
  return content && elementValue(asObject(content.json) ?? { value: content.json }, content.type);
}

/** The member of the nearest type. A primitive also fits one that holds the same sort of value. */
function memberFor(members: Member[], { typeNames }: FhirValue): Member | undefined {
  const sortOf = (type: string) =>
    fhirType(type).valueType?.replace(/Date$/, 'DateTime').replace('Integer', 'Decimal');
  const sort = sortOf(typeNames[0] ?? '');
  return (
    typeNames.flatMap((name) => members.filter(({ type }) => type === name))[0] ??
    members.find(({ type }) => fhirType(type).names.includes(typeNames[0] ?? '')) ??
    members.find(({ type }) => sort !== undefined && sortOf(type) === sort)
  );
}

/** Undefined if the element cannot hold the value. */
function jsonFor(members: Member[], value: Value): JsonObject | undefined {
  const [first] = members;
  if (first?.type.startsWith('System.')) {
    const json = isTemporal(value) ? value.toString() : value;
    return typeof json === 'object' ? undefined : { [first.key]: json satisfies Json };
  }
  const given = itemsOf(value).filter((item) => item !== null);
  const items = given.flatMap((item) => asFhir(item) ?? []);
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
