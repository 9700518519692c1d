import { definitionsOf } from '../../../../fhir/definitions.js';
import { listOrNothing, type JsonObject } from '../../../../fhir/json.js';
import type { FhirRelease } from '../../../../fhir/release.js';
import type { CqlParameter, Retrieval } from './translation.js';

const SYSTEM_TYPES = new Map([
  ['Boolean', 'boolean'],
  ['Integer', 'integer'],
  ['Long', 'integer64'],
  ['Decimal', 'decimal'],
  ['String', 'string'],
  ['Date', 'date'],
  ['DateTime', 'dateTime'],
  ['Time', 'time'],
  ['Quantity', 'Quantity'],
  ['Ratio', 'Ratio'],
  ['Code', 'Coding'],
  ['Concept', 'CodeableConcept'],
]);

const PRIMITIVE_KINDS = new Map([
  ['instant', 'dateTime'],
  ['positiveInt', 'integer'],
  ['unsignedInt', 'integer'],
]);

/** The FHIR type that carries a CQL type, or the most general one where FHIR has none. */
function fhirTypeOf(cqlType: string, fhir: FhirRelease): string {
  if (/^Interval<System\.Date(Time)?>$/.test(cqlType)) return 'Period';
  if (/^Interval<System\.(Quantity|Integer|Decimal)>$/.test(cqlType)) return 'Range';
  const [, model, local = ''] = /^(System|FHIR)\.(\w+)$/.exec(cqlType) ?? [];
  const name = model === 'System' ? (SYSTEM_TYPES.get(local) ?? '') : local;
  if (definitionsOf(fhir).isType(name)) return name;
  return fhir === 'r5' ? 'Base' : 'Any';
}

export function parameterDefinition(
  { name, use, type }: CqlParameter,
  fhir: FhirRelease,
): JsonObject {
  const item = /^List<(.*)>$/.exec(type)?.[1];
  // The name is a code, in which FHIR allows single spaces only.
  const code = name.trim().replace(/\s+/g, ' ') || undefined;
  return {
    name: code,
    use,
    min: 0,
    max: item === undefined ? '1' : '*',
    type: fhirTypeOf(item ?? type, fhir),
  };
}

export function dataRequirement(
  { type, profile, codePath, valueSet, codes }: Retrieval,
  fhir: FhirRelease,
): JsonObject {
  const code = listOrNothing(
    codes.map((coding) => ({ ...coding, display: coding.display || undefined })),
  );
  return {
    type: fhirTypeOf(type, fhir),
    profile: profile !== undefined && /^\w+:\S+$/.test(profile) ? [profile] : undefined,
    codeFilter:
      codePath !== undefined && (valueSet ?? code)
        ? [{ path: codePath, valueSet, code }]
        : undefined,
  };
}

/** The CQL type that a FHIR type carries as a parameter's value. */
export function cqlTypeOf(fhirType: string): string {
  if (fhirType === 'Period') return 'Interval<System.DateTime>';
  if (fhirType === 'Range') return 'Interval<System.Quantity>';
  const carried = PRIMITIVE_KINDS.get(fhirType) ?? fhirType;
  const [system] = [...SYSTEM_TYPES].find(([, carrier]) => carrier === carried) ?? [];
  if (system !== undefined) return `System.${system}`;
  return /^[a-z]/.test(fhirType) ? 'System.String' : `FHIR.${fhirType}`;
}
