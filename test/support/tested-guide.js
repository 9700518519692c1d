// An invented guide with a Measure of each scoring, and test cases for them and for a Library.
import { randomUUID } from 'node:crypto';
import { about, coded, patient, SYSTEM } from './cql-cases.js';

const SHAREABLE = { description: 'Invented for a test.', status: 'draft', publisher: 'Tests' };
const MEASURES = 'http://hl7.org/fhir/us/cqfmeasures/StructureDefinition';
const PERIOD = { start: '2026-01-01', end: '2026-12-31' };

const concept = (system, code) => ({
  coding: [{ system: `http://terminology.hl7.org/CodeSystem/${system}`, code }],
});

const logicOf = (base) => `library Logic version '1.0.0'
using FHIR version '4.0.1'
include FHIRHelpers version '4.0.1'
include Shared version '1.0.0'
valueset "Stays": '${base}/ValueSet/Stays'
parameter "Measurement Period" Interval<DateTime>
context Patient
define "Old": AgeInYearsAt(date from start of "Measurement Period") >= Shared.Limit
define "Anyone": true
define "Stayed": exists "Visits"
define "Visits": [Encounter: "Stays"] E where E.period during "Measurement Period"
define "Long Visits": "Visits" V where Days(V) > 2
define "Every Visit": "Visits" V where V.status = 'finished'
define function Days(visit Encounter): days between start of visit.period and end of visit.period
define function Hours(visit Encounter): 24 * Days(visit)
`;

/** By scoring, the criterion of each population. */
const CRITERIA = {
  proportion: { 'initial-population': 'Old', denominator: 'Anyone', numerator: 'Stayed' },
  ratio: { 'initial-population': 'Visits', denominator: 'Visits', numerator: 'Long Visits' },
  'continuous-variable': {
    'initial-population': 'Visits',
    'measure-population': 'Visits',
    'measure-observation': 'Hours',
  },
  cohort: { 'initial-population': 'Every Visit' },
};

export const MEASURE_NAMES = {
  proportion: 'Proportion',
  ratio: 'Ratio',
  'continuous-variable': 'Continuous',
  cohort: 'Cohort',
};

const measureOf = (base, scoring) => ({
  resourceType: 'Measure',
  id: MEASURE_NAMES[scoring],
  name: MEASURE_NAMES[scoring],
  version: '1.0.0',
  ...SHAREABLE,
  extension: [
    {
      url: `${MEASURES}/cqfm-populationBasis`,
      valueCode: scoring === 'proportion' ? 'boolean' : 'Encounter',
    },
  ],
  library: [`${base}/Library/Logic`],
  scoring: concept('measure-scoring', scoring),
  group: [
    {
      population: Object.entries(CRITERIA[scoring]).map(([code, expression]) => ({
        code: concept('measure-population', code),
        criteria: { language: 'text/cql-identifier', expression },
      })),
    },
  ],
});

export const stay = (days, subject = 'p') => ({
  resourceType: 'Encounter',
  id: `stay-of-${subject}`,
  status: 'finished',
  class: { system: SYSTEM, code: 'in' },
  type: [coded('stay')],
  ...about(subject),
  period: { start: '2026-03-01T08:00:00Z', end: `2026-03-0${1 + days}T08:00:00Z` },
});

export const bundleOf = (...resources) => ({
  resourceType: 'Bundle',
  type: 'collection',
  entry: resources.map((resource) => ({ resource })),
});

/** `counts` are in the order of the scoring's populations. */
export const reportOf = (scoring, counts) => ({
  resourceType: 'MeasureReport',
  modifierExtension: [{ url: `${MEASURES}/cqfm-isTestCase`, valueBoolean: true }],
  status: 'complete',
  type: 'individual',
  measure: 'http://example.org/an-old-url',
  period: PERIOD,
  group: [
    {
      population: Object.keys(CRITERIA[scoring]).map((code, index) => ({
        code: concept('measure-population', code),
        count: counts[index],
      })),
    },
  ],
});

/** Every case has the same ids, with other content. */
const DATA = {
  'aged-80': [patient('p', { birthDate: '1945-06-01' }), stay(3)],
  'aged-62': [patient('p', { birthDate: '1963-06-01' }), stay(1)],
};

const COUNTS = {
  proportion: { 'aged-80': [1, 1, 1], 'aged-62': [0, 0, 0] },
  ratio: { 'aged-80': [1, 1, 1], 'aged-62': [1, 1, 0] },
  'continuous-variable': { 'aged-80': [1, 1, 72], 'aged-62': [1, 1, 24] },
  cohort: { 'aged-80': [1], 'aged-62': [1] },
};

export const casePath = (measure, name, file) => `input/tests/measure/${measure}/${name}/${file}`;

function caseFilesOf(scoring) {
  const [measure, counts] = [MEASURE_NAMES[scoring], COUNTS[scoring]];
  const [person, encounter] = DATA['aged-62'];
  return {
    [casePath(measure, 'aged-80', 'bundle.json')]: bundleOf(
      ...DATA['aged-80'],
      reportOf(scoring, counts['aged-80']),
    ),
    [casePath(measure, 'aged-62', 'Patient.json')]: person,
    [casePath(measure, 'aged-62', 'Encounter/stay.json')]: encounter,
    [casePath(measure, 'aged-62', 'MeasureReport.json')]: reportOf(scoring, counts['aged-62']),
  };
}

/** It has nine cases, which all pass. Push it with `{ base }`. */
export function testedGuide() {
  const base = `http://example.org/g${randomUUID().slice(0, 8)}`;
  const library = (id) => ({
    resourceType: 'Library',
    id,
    ...SHAREABLE,
    content: [{ id: `ig-loader-${id}.cql` }],
  });
  const files = {
    'input/cql/Shared.cql': "library Shared version '1.0.0'\n\ndefine Limit: 65\n",
    'input/cql/Logic.cql': logicOf(base),
    'input/resources/Shared.json': library('Shared'),
    'input/resources/Logic.json': library('Logic'),
    'input/vocabulary/Stays.json': {
      resourceType: 'ValueSet',
      id: 'Stays',
      name: 'Stays',
      version: '1.0.0',
      ...SHAREABLE,
      compose: { include: [{ system: SYSTEM, concept: [{ code: 'stay' }] }] },
    },
    'input/tests/library/Shared/limit/Patient.json': patient(),
    'input/tests/library/Shared/limit/expected.json': {
      resourceType: 'Parameters',
      parameter: [{ name: 'Limit', valueInteger: 65 }],
    },
  };
  for (const [scoring, name] of Object.entries(MEASURE_NAMES))
    Object.assign(
      files,
      { [`input/resources/${name}.json`]: measureOf(base, scoring) },
      caseFilesOf(scoring),
    );
  return { base, files };
}

/** `Name/case` for each item that has an `artifact` and a `name`, sorted, each once. */
export const caseNamesIn = (items) =>
  [...new Set(items.map(({ artifact, name }) => `${/(\w+)\|/.exec(artifact)[1]}/${name}`))].sort();
