import type { CqlType } from './types.js';
import {
  boundsOf,
  Code,
  Concept,
  CqlDate,
  DateTime,
  FhirValue,
  Interval,
  isTime,
  Quantity,
  Ratio,
  Tuple,
  Uncertainty,
  Vocabulary,
  type Value,
} from './value.js';

const SYSTEM_TESTS: Record<string, ((value: Value) => boolean) | undefined> = {
  'System.Any': () => true,
  'System.Boolean': (value) => typeof value === 'boolean',
  'System.Integer': Number.isInteger,
  'System.Long': Number.isInteger,
  'System.Decimal': (value) => typeof value === 'number',
  'System.String': (value) => typeof value === 'string',
  'System.Date': (value) => value instanceof CqlDate,
  'System.DateTime': (value) => value instanceof DateTime && !isTime(value),
  'System.Time': isTime,
  'System.Quantity': (value) => value instanceof Quantity,
  'System.Ratio': (value) => value instanceof Ratio,
  'System.Code': (value) => value instanceof Code,
  'System.Concept': (value) => value instanceof Concept,
  'System.Vocabulary': (value) => value instanceof Vocabulary,
  'System.ValueSet': (value) => value instanceof Vocabulary && value.kind === 'ValueSet',
  'System.CodeSystem': (value) => value instanceof Vocabulary && value.kind === 'CodeSystem',
};

/** Null fits every type, and a whole number fits every numeric type. */
export function fitsType(value: Value, type: CqlType): boolean {
  if (value === null) return true;
  if (value instanceof Uncertainty) return fitsType(boundsOf(value)[0], type);
  switch (type.kind) {
    case 'named':
      return (
        SYSTEM_TESTS[type.name]?.(value) ??
        (value instanceof FhirValue && value.typeNames.includes(type.name.slice('FHIR.'.length)))
      );
    case 'list':
      return Array.isArray(value) && value.every((item) => fitsType(item, type.of));
    case 'interval':
      return value instanceof Interval && boundsOf(value).every((it) => fitsType(it, type.of));
    case 'choice':
      return type.of.some((choice) => fitsType(value, choice));
    case 'tuple':
      return (
        value instanceof Tuple &&
        [...value.elements].every(([name, element]) => {
          const declared = type.of.get(name);
          return declared !== undefined && fitsType(element, declared);
        })
      );
  }
}
