// CQL values as the entries of a Parameters resource, as "Using CQL with FHIR" maps them.
import { definitionsOf } from '../../../fhir/definitions.js';
import { listOrNothing, withoutUndefined, type JsonObject } from '../../../fhir/json.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import { choiceSuffixOf, membersFor } from '../data/fhir-json.js';
import { rounded } from '../values/decimals.js';
import { CALENDAR_UNIT } from '../values/text.js';
import { fhirTimeText } from '../values/time.js';
import { ANY, elementType, innerType, isSystem, typeText, type CqlType } from '../values/types.js';
import {
  amountOf,
  boundsOf,
  Code,
  codesOf,
  Concept,
  CqlDate,
  FhirValue,
  Interval,
  isTemporal,
  isTime,
  Quantity,
  Ratio,
  termsOf,
  Tuple,
  Uncertainty,
  unitOf,
  Vocabulary,
  type Value,
} from '../values/value.js';

const HL7 = 'http://hl7.org/fhir/StructureDefinition/';
export const CQL_TYPE = `${HL7}cqf-cqlType`;
export const EMPTY_LIST = `${HL7}cqf-isEmptyList`;
export const EMPTY_TUPLE = `${HL7}cqf-isEmptyTuple`;
export const DATA_ABSENT = `${HL7}data-absent-reason`;
export const UNKNOWN = { extension: [{ url: DATA_ABSENT, valueCode: 'unknown' }] };
/** The name of the parts that hold a list within a list. */
export const ELEMENT = 'element';

const UCUM_CODES: Record<string, string | undefined> = {
  week: 'wk',
  day: 'd',
  hour: 'h',
  minute: 'min',
  second: 's',
  millisecond: 'ms',
};

const marked = (url: string) => ({ _valueBoolean: { extension: [{ url, valueBoolean: true }] } });
const typeNote = (type: string) => ({ extension: [{ url: CQL_TYPE, valueString: type }] });

/** FHIR has no empty objects. */
function filled(json: JsonObject): JsonObject {
  const given = withoutUndefined(json);
  return Object.keys(given).length > 0 ? given : UNKNOWN;
}

export const codingJson = ({ system, version, code, display }: Code): JsonObject =>
  filled({ system, version, code, display });

export const conceptJson = (concept: Concept): JsonObject =>
  filled({ coding: listOrNothing(codesOf(concept).map(codingJson)), text: concept.display });

export function quantityJson(quantity: Quantity): JsonObject {
  const [value, unit] = [rounded(amountOf(quantity)), unitOf(quantity)];
  const calendar = CALENDAR_UNIT.exec(unit)?.[1];
  const code = calendar === undefined ? unit : UCUM_CODES[calendar];
  // UCUM's years and months have a fixed length, and the calendar's do not.
  return code === undefined
    ? { value, unit, system: 'http://hl7.org/fhirpath/CodeSystem/calendar-units', code: calendar }
    : { value, unit, system: 'http://unitsofmeasure.org', code };
}

/** A Period or a Range includes its bounds, and leaves out one that is unknown or unlimited. */
function intervalMembers(interval: Interval, pointType: CqlType): JsonObject {
  const closed = boundsOf(interval.toClosed());
  const bounds = boundsOf(interval).map((bound, at) =>
    bound === null ? null : (closed[at] ?? null),
  );
  if (bounds.some(isTemporal) || /Date|Time/.test(typeText(pointType))) {
    const text = (time: CqlDate | Exclude<Value, null>) =>
      isTemporal(time) ? fhirTimeText(time) : '';
    const [start, end] = bounds.map((time) =>
      time === null ? undefined : isTime(time) ? `0001-01-01T${text(time)}Z` : text(time),
    );
    return { valuePeriod: filled({ start, end }) };
  }
  const [low, high] = bounds.map((bound) => {
    if (bound instanceof Quantity) return quantityJson(bound);
    return typeof bound === 'number' ? { value: rounded(bound) } : undefined;
  });
  return { valueRange: filled({ low, high }) };
}

function numberMembers(value: number, type: CqlType): JsonObject {
  // R4 has no integer64.
  if (isSystem(type, 'Long')) return { ...typeNote('System.Long'), valueString: String(value) };
  const isInteger = (value | 0) === value && !isSystem(type, 'Decimal');
  return isInteger ? { valueInteger: value } : { valueDecimal: rounded(value) };
}

export class ParameterWriter {
  /** `isNamed` says which resources to write as references. */
  constructor(private readonly isNamed: (resource: FhirValue) => boolean = () => false) {}

  /** A list gives an entry for each item. */
  entries(name: string, value: Value, type: CqlType): JsonObject[] {
    if (!Array.isArray(value) || value.length === 0)
      return [{ name, ...this.members(value, type) }];
    return value.map((item) => ({ name, ...this.members(item, innerType(type)) }));
  }

  /** The `value[x]`, `resource` or `part` of one entry. */
  members(value: Value, type: CqlType): JsonObject {
    if (value === null) return { _valueBoolean: UNKNOWN };
    if (typeof value === 'boolean') return { valueBoolean: value };
    if (typeof value === 'number') return numberMembers(value, type);
    // FHIR has no empty strings.
    if (value === '') return { _valueString: typeNote('System.String') };
    if (typeof value === 'string') return { valueString: value };
    if (Array.isArray(value)) {
      return value.length === 0 ? marked(EMPTY_LIST) : { part: this.entries(ELEMENT, value, type) };
    }
    if (value instanceof FhirValue) return this.fhirMembers(value);
    if (value instanceof Tuple) return this.parts([...value.elements], type);
    if (value instanceof Quantity) return { valueQuantity: quantityJson(value) };
    if (value instanceof Ratio) {
      const [numerator, denominator] = termsOf(value).map(quantityJson);
      return { valueRatio: { numerator, denominator } };
    }
    if (value instanceof Code) return { valueCoding: codingJson(value) };
    if (value instanceof Concept) return { valueCodeableConcept: conceptJson(value) };
    if (value instanceof Interval) return intervalMembers(value, innerType(type));
    if (value instanceof Uncertainty) return intervalMembers(new Interval(...boundsOf(value)), ANY);
    if (value instanceof Vocabulary) {
      return { valueCanonical: formatCanonical(value.id, value.version) };
    }
    const key =
      value instanceof CqlDate ? 'valueDate' : isTime(value) ? 'valueTime' : 'valueDateTime';
    return { [key]: fhirTimeText(value) };
  }

  private parts(elements: [string, Value][], type: CqlType): JsonObject {
    const part = elements.flatMap(([name, it]) => this.entries(name, it, elementType(type, name)));
    return part.length === 0 ? marked(EMPTY_TUPLE) : { part };
  }

  private fhirMembers(value: FhirValue): JsonObject {
    const { json, reference } = value;
    if (value.isResource) {
      return reference !== undefined && this.isNamed(value)
        ? { valueReference: { reference } }
        : { resource: json };
    }
    const key = `value${choiceSuffixOf(value)}`;
    if (definitionsOf('r4').memberForKey('Parameters.parameter', key))
      return membersFor(key, value);
    // A parameter cannot hold a backbone element or an extension as its value.
    const names = new Set(Object.keys(json).map((name) => name.replace(/^_/, '')));
    return this.parts(
      [...names].map((name) => [name, value.get(name)]),
      ANY,
    );
  }
}
