// Whose a resource is.
import { asString, objectsIn } from '../../../fhir/json.js';
import type { FhirValue } from '../values/value.js';
import { fhirType } from './model-info.js';

/** The first of these that a type has says whom a resource is about. */
const OWNER_ELEMENTS = ['beneficiary', 'patient', 'subject', 'for', 'individual'];

/** These may name a patient, and are everyone's if they do not. */
const OPTIONALLY_OWNED = new Set(['Device', 'Appointment']);

const PATIENT_REFERENCE = /(?:^|\/)Patient\/([^/]+)(?:\/_history\/[^/]+)?$|^urn:uuid:(.+)$/;

function referencesIn({ json, typeNames: [type = ''] }: FhirValue): string[] | undefined {
  const { members } = fhirType(type);
  const element = OWNER_ELEMENTS.find((name) => members.get(name)?.type === 'Reference');
  const holders =
    type === 'Appointment'
      ? objectsIn(json.participant).flatMap(({ actor }) => objectsIn(actor))
      : element && objectsIn(json[element]);
  return holders ? holders.flatMap(({ reference }) => asString(reference) ?? []) : undefined;
}

/**
 * The patients that it is about, as `Patient/id`. None if it should name one and does not.
 * Undefined if it belongs to no patient, as a Medication or a Location does.
 */
export function ownersOf(record: FhirValue): string[] | undefined {
  const owners = referencesIn(record)?.flatMap((reference) => {
    const [, id, uuid] = PATIENT_REFERENCE.exec(reference) ?? [];
    return (id ?? uuid) === undefined ? [] : `Patient/${id ?? uuid ?? ''}`;
  });
  const isShared = owners?.length === 0 && OPTIONALLY_OWNED.has(record.typeNames[0] ?? '');
  return isShared ? undefined : owners;
}
