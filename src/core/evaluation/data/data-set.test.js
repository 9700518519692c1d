import { readCaseData, readData } from './data-set.js';

const QI_CORE = 'http://hl7.org/fhir/us/qicore/StructureDefinition/qicore-';
const US_CORE = 'http://hl7.org/fhir/us/core/StructureDefinition/us-core-';

const resource = (resourceType, id, elements) => ({ resourceType, id, ...elements });
const tagged = (...profile) => ({ meta: { profile } });
const to = (reference) => ({ reference });
const [ANN, BOB] = [resource('Patient', 'ann'), resource('Patient', 'bob')];

describe('a case is refused', () => {
  const withObservation = (elements) => [ANN, resource('Observation', 'o', elements)];

  test.each([
    [[], 'The case has no Patient, and needs exactly one.'],
    [[ANN, BOB], 'The case has 2 Patients (Patient/ann, Patient/bob), and needs exactly one.'],
    [[ANN, 5], 'The data has an item that is no resource.'],
    [[ANN, resource('Visit', 'v')], 'Visit/v: Visit is no resource of FHIR R4.'],
    [
      [{ ...ANN, birthDate: '1980-02-30' }],
      'Patient/ann: Patient.birthDate is "1980-02-30", and must be a valid date.',
    ],
    [[{ ...ANN, active: 'true' }], 'Patient.active is "true", and must be true or false.'],
    [[{ ...ANN, name: { family: 'A' } }], 'Patient.name must be a list.'],
    [[{ ...ANN, name: [{ given: [1] }] }], 'Patient.name[0].given[0] is 1, and must be a string.'],
    [withObservation({ code: [{}] }), 'Observation/o: Observation.code must not be a list.'],
    [
      withObservation({ code: 'a' }),
      'Observation.code must be an object, of the type CodeableConcept.',
    ],
    [withObservation({ valueInteger: 1.5 }), 'valueInteger is 1.5, and must be a whole number.'],
    [withObservation({ valueQuantity: { value: '5' } }), 'valueQuantity.value is "5"'],
    [
      withObservation({ effectivePeriod: { end: '2025-01-01T25:00:00Z' } }),
      'effectivePeriod.end is',
    ],
    [withObservation({ contained: [{ ...BOB, birthDate: 'May' }] }), 'contained[0].birthDate is'],
  ])('%#: %j', (data, message) => expect(() => readCaseData(data)).toThrow(message));
});

test('an element that FHIR does not have is a warning', () => {
  expect(readCaseData([{ ...ANN, birthdate: '1980' }]).warnings).toEqual([
    'Patient/ann: Patient.birthdate is no element of FHIR R4, so the CQL does not see it.',
  ]);
});

describe('a retrieve', () => {
  const data = [
    ANN,
    resource('MedicationRequest', 'order', tagged(`${QI_CORE}medicationrequest|6.0.0`)),
    resource('MedicationRequest', 'refusal', tagged(`${QI_CORE}medicationnotrequested`)),
    resource('Observation', 'pressure', tagged(`${US_CORE}blood-pressure`)),
    resource('Encounter', 'untagged'),
    resource('Encounter', 'us-core', tagged(`${US_CORE}encounter`)),
  ];

  test.each([
    ['MedicationRequest', `${QI_CORE}medicationrequest`, ['order'], []],
    ['MedicationRequest', `${QI_CORE}medicationnotrequested`, ['refusal'], []],
    ['MedicationRequest', undefined, ['order', 'refusal'], []],
    ['Observation', `${US_CORE}blood-pressure`, ['pressure'], []],
    ['Observation', `${QI_CORE}observation-lab`, [], []],
    ['Patient', `${QI_CORE}patient`, ['ann'], []],
    ['Encounter', 'http://hl7.org/fhir/StructureDefinition/Encounter', ['untagged', 'us-core'], []],
    ['Encounter', `${QI_CORE}encounter`, [], ['untagged', 'us-core']],
  ])('of %s as %s finds %j, and warns of %j', (type, profile, ids, missed) => {
    const warnings = [];
    const found = readCaseData(data).patients[0].retrieve(type, profile, (it) => warnings.push(it));
    expect(found.map(({ json }) => json.id)).toEqual(ids);
    expect(warnings).toEqual(
      missed.map(
        (id) => `${type}/${id} is not retrieved, because its meta.profile lacks ${profile}.`,
      ),
    );
  });
});

describe('with several patients', () => {
  const data = [
    ANN,
    BOB,
    resource('Encounter', 'anns', { subject: to('https://example.org/Patient/ann/_history/2') }),
    resource('Coverage', 'bobs', { subscriber: to('Patient/ann'), beneficiary: to('Patient/bob') }),
    resource('Immunization', 'shot', { patient: to('urn:uuid:bob') }),
    resource('Medication', 'shared'),
    resource('Condition', 'nobodys'),
  ];
  const seenBy = ({ patients }) => patients.map(({ resources }) => resources.map(({ id }) => id));

  test('each sees its own resources, and those of no patient', () => {
    const dataSet = readData(data);
    expect(seenBy(dataSet)).toEqual([
      ['ann', 'anns', 'shared'],
      ['bob', 'bobs', 'shot', 'shared'],
    ]);
    expect(dataSet.warnings).toEqual([expect.stringMatching(/^Condition\/nobodys is about none/)]);
  });

  test('a subject chooses one', () => {
    expect(seenBy(readData(data, 'ann'))).toEqual([['ann', 'anns', 'shared']]);
    expect(() => readData(data, 'eve')).toThrow('The data has no Patient/eve.');
  });

  test('two may not share an id', () => {
    expect(() => readData([ANN, ANN])).toThrow('Patient/ann is there twice');
  });
});
