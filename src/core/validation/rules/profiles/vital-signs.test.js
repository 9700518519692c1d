import { observation, RELEASES } from '../../validation.fixtures.js';
import { errorsOf, only } from './profile-rules.fixtures.js';

const loinc = (...codes) => ({
  coding: codes.map((code) => ({ system: 'http://loinc.org', code })),
});
const system = 'http://terminology.hl7.org/CodeSystem/observation-category';
const weight = observation({
  category: [{ coding: [{ system, code: 'vital-signs' }] }],
  code: loinc('29463-7'),
  subject: { reference: 'Patient/1' },
  effectiveDateTime: '2024-05-01',
  valueQuantity: { value: 70, unit: 'kg', system: 'http://unitsofmeasure.org', code: 'kg' },
});

describe.each(RELEASES)('a body weight in %s', (fhir) => {
  test.each([
    [{}, undefined],
    [{ subject: undefined }, 'vital-signs: Its code makes this Observation a vital sign'],
    [{ code: loinc('3141-9') }, 'BodyWeightCode'],
    [{ code: loinc('3141-9', '29463-7') }, undefined],
    [{ code: loinc('718-7'), subject: undefined }, undefined],
    [
      { component: [{ code: { text: 'Dress' }, valueCodeableConcept: { text: 'None' } }] },
      undefined,
    ],
  ])('with %j: %s', async (elements, text) => {
    expect(await errorsOf({ ...weight, ...elements }, [], fhir)).toEqual(only(text));
  });
});
