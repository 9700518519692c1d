import {
  asObject,
  asString,
  objectsIn,
  stringifyIndented,
  type Json,
} from '../../../../src/fhir/json';
import { parseJson } from '../../../../src/fhir/json-parser';
import { capitalised } from '../../ui/format-text';
import { Field } from '../../ui/forms/form';

const GENDERS = ['female', 'male', 'other', 'unknown'];

function parsed(data: string): Json | undefined {
  try {
    return parseJson(data, { maxDepth: 512 });
  } catch {
    return undefined;
  }
}

/** What most logic asks of a Patient, without its JSON. It waits while the data cannot be read. */
export function PatientFields({
  data,
  onChange,
}: {
  data: string;
  onChange: (data: string) => void;
}) {
  const json = parsed(data);
  const entries = objectsIn(asObject(json)?.entry).map(({ resource }) => resource);
  const patient = objectsIn(Array.isArray(json) ? json : entries).find(
    ({ resourceType }) => resourceType === 'Patient',
  );
  const bound = (element: string) => ({
    value: asString(patient?.[element]) ?? '',
    disabled: patient === undefined,
    onChange({ target }: { target: { value: string } }) {
      if (patient) patient[element] = target.value || undefined;
      onChange(stringifyIndented(json));
    },
  });
  return (
    <div className="halves">
      <Field label="Patient's sex">
        <select {...bound('gender')}>
          <option value="">Not given</option>
          {GENDERS.map((gender) => (
            <option key={gender} value={gender}>
              {capitalised(gender)}
            </option>
          ))}
        </select>
      </Field>
      <Field label="Born on">
        <input {...bound('birthDate')} placeholder="1970-01-01" pattern="\d{4}(-\d\d){0,2}" />
      </Field>
    </div>
  );
}
