import { asString, type JsonObject } from '../../../../src/fhir/json';
import { capitalised } from '../../ui/format-text';
import { factsOf } from './element-text';
import { FactList } from './fact-list';
import { ageInWords, timeInWords } from './fhir-time';
import { ResourceJson } from './resource-json';

export type Occasion = [time: string, inWords: string];

/** Criteria ask for the age at either end of the period, so it is given on each occasion. */
export function PatientBanner({
  patient,
  occasions,
}: {
  patient: JsonObject;
  occasions: Occasion[];
}) {
  const { extension, deceasedBoolean, deceasedDateTime } = patient;
  const [gender, birthDate] = [asString(patient.gender), asString(patient.birthDate)];
  const ages = occasions.flatMap(([time, inWords]) => {
    const age = birthDate && ageInWords(birthDate, time);
    return age ? `${age} ${inWords}` : [];
  });
  return (
    <div className="patient-banner">
      <p>
        <strong>
          {gender ? capitalised(gender) : 'Sex not recorded'},{' '}
          {birthDate ? `born ${timeInWords(birthDate)}` : 'no birth date'}
        </strong>
        {ages.length > 0 && ` · Aged ${ages.join(', ')}`}
      </p>
      <FactList facts={factsOf({ deceasedBoolean, deceasedDateTime, extension })} />
      <ResourceJson resource={patient} />
    </div>
  );
}
