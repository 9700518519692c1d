import { missingPopulations, undefinedCriteria } from './criteria-findings.js';
import { criteriaOf } from './criteria.js';
import { coded, groupOf, measureOf, naming } from './measure.fixtures.js';

const LOGIC = {
  library: 'Logic',
  expressions: new Set(['Numerator', 'Age (years)']),
  functions: new Set(['Length of stay']),
};

const findingsOf = (measure) => undefinedCriteria(criteriaOf(measure), [LOGIC]);
const messagesFor = (population) =>
  findingsOf(measureOf('cohort', { population: [population] })).map(({ message }) => message);

test('every kind of criterion is checked, at its path', () => {
  const wrong = naming('Nothing');
  const group = {
    population: [naming('Numerator'), wrong],
    stratifier: [wrong, { component: [wrong] }],
  };
  const findings = findingsOf({ ...measureOf('cohort', group), supplementalData: [wrong] });
  expect(findings.map(({ path }) => path)).toEqual([
    'Measure.group[0].population[1].criteria.expression',
    'Measure.group[0].stratifier[0].criteria.expression',
    'Measure.group[0].stratifier[1].component[0].criteria.expression',
    'Measure.supplementalData[0].criteria.expression',
  ]);
});

test.each([
  [naming('"Numerator"')],
  [naming('Logic."Age (years)"', 'text/cql.identifier')],
  [naming('exists [Encounter]', 'text/cql')],
  [naming('true', 'text/cql-expression')],
  [naming('Patient.gender', 'text/fhirpath')],
  [{ code: coded('measure-observation'), ...naming('Length of stay') }],
])('%j is in order', (population) => expect(messagesFor(population)).toEqual([]));

test.each([
  [
    naming('numerator'),
    /^"numerator" is no definition of the Library Logic\. Did you mean "Numerator"\?$/,
  ],
  [naming('Denominator', 'text/cql'), /is no definition/],
  [naming('Age (year)'), /Did you mean "Age \(years\)"/],
  [naming('Other.Numerator'), /is no definition/],
  [naming('Length of stay'), /is a function/],
  [{ code: coded('measure-observation'), ...naming('Numerator') }, /is no function\. An obs/],
  [{ code: coded('measure-observation'), ...naming('Length') }, /Did you mean "Length of stay"/],
])('%j is an error', (population, message) =>
  expect(messagesFor(population)).toEqual([expect.stringMatching(message)]),
);

test.each([
  ['proportion', ['initial-population', 'numerator'], ['denominator']],
  ['ratio', ['denominator'], ['initial-population', 'numerator']],
  ['continuous-variable', ['initial-population', 'measure-population'], ['measure-observation']],
  ['cohort', ['numerator'], ['initial-population']],
  ['proportion', [], []],
  ['composite', ['numerator'], []],
])('%s scoring with %j lacks %j', (scoring, codes, lacking) => {
  const findings = missingPopulations(measureOf(scoring, groupOf(...codes)));
  expect(findings.map(({ message }) => /code "(.*)"/.exec(message)[1])).toEqual(lacking);
});

test("a group's own scoring goes before the Measure's", () => {
  const url = 'http://hl7.org/fhir/us/cqfmeasures/StructureDefinition/cqfm-scoring';
  const group = groupOf('initial-population');
  const extension = [{ url, valueCodeableConcept: coded('cohort') }];
  const measure = measureOf(
    'ratio',
    { ...group, extension },
    { ...group, scoring: coded('cohort') },
  );
  expect(missingPopulations(measure)).toEqual([]);
});
