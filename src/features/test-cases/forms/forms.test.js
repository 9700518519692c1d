import fc from 'fast-check';
import { ExactNumber } from '../../../fhir/json.js';
import { checkStructure } from '../../../fhir/structure-check.js';
import { bundleOfCase } from './bundle-of-case.js';
import { caseFromResources } from './case-from-resources.js';

const CQFM = 'http://hl7.org/fhir/us/cqfmeasures/StructureDefinition';
const MARK = { url: `${CQFM}/cqfm-isTestCase`, valueBoolean: true };
const PERIOD = { start: '2026-01-01', end: '2026-12-31' };

const patient = { resourceType: 'Patient', id: 'p' };
const encounter = (fields) => ({
  resourceType: 'Encounter',
  id: 'e',
  subject: { reference: 'Patient/p' },
  ...fields,
});
const expecting = (count) => ({
  resourceType: 'MeasureReport',
  status: 'complete',
  type: 'individual',
  group: [{ population: [{ count }] }],
});
const report = (fields) => ({ ...expecting(1), id: 'r', modifierExtension: [MARK], ...fields });
const values = (...parameter) => ({ resourceType: 'Parameters', parameter });
const [AGE, ADULT] = [
  { name: 'Age', valueInteger: 18 },
  { name: 'Adult', valueBoolean: true },
];
const inputsAt = (reference, url = `${CQFM}/cqfm-inputParameters`) => ({
  url,
  valueReference: { reference },
});
const bundle = (...entries) => ({
  resourceType: 'Bundle',
  type: 'transaction',
  entry: entries.map((it) => (it.resourceType ? { resource: it } : it)),
});
const caseOf = (type, ...all) =>
  caseFromResources(
    all.map((it) => (it.resourceType ? { resource: it } : it)),
    type,
  );

describe("a Measure's case", () => {
  test('takes its description, inputs, period and time from the report', () => {
    const time = { name: 'evaluationTime', valueDateTime: '2026-06-01T00:00:00Z' };
    const written = report({
      measure: 'http://elsewhere.example/Measure/Old|0.1',
      date: '2020-01-01',
      period: PERIOD,
      contained: [{ ...values(AGE, time), id: 'in' }],
      extension: [
        inputsAt('#in'),
        { url: `${CQFM}/cqfm-testCaseDescription`, valueMarkdown: 'One\r\nvisit\n' },
      ],
    });
    expect(caseOf('Measure', patient, written, encounter())).toStrictEqual({
      description: 'One\nvisit',
      data: [encounter(), patient],
      parameters: values(AGE),
      period: PERIOD,
      evaluatedAt: time.valueDateTime,
      expected: expecting(1),
    });
    expect(caseOf('Measure', report({ date: '2020-01-01' })).evaluatedAt).toBe('2020-01-01');
  });

  test.each(['cqfm', 'cqf', 'cqm', 'crmi'])('with a %s- mark, another report is data', (prefix) => {
    const url = (name) => `http://hl7.org/fhir/StructureDefinition/${prefix}-${name}`;
    const marked = report({
      modifierExtension: [{ url: url('isTestCase'), valueBoolean: true }],
      extension: [inputsAt('Parameters/x', url('inputParameters'))],
    });
    const other = { ...expecting(7), id: 'earlier' };
    expect(caseOf('Measure', other, marked, { ...values(AGE), id: 'x' })).toEqual({
      data: [other],
      parameters: values(AGE),
      expected: expecting(1),
    });
  });

  test('a lone report needs no mark, and one with no group expects nothing', () => {
    expect(caseOf('Measure', expecting(2)).expected).toEqual(expecting(2));
    expect(caseOf('Measure', report({ group: undefined }))).toEqual({ data: [] });
  });
});

describe("a Library's case", () => {
  test.each([
    ['id', { ...values(AGE), id: 'the-Inputs' }],
    ['file name', { resource: values(AGE), file: 'given/input.json' }],
  ])('tells inputs from expected values by %s', (_, inputs) => {
    const expected = { resource: values(ADULT), file: 'inputs/result.json' };
    expect(caseOf('Library', inputs, expected, patient)).toEqual({
      data: [patient],
      parameters: values(AGE),
      expected: values(ADULT),
    });
  });

  test('follows the references of a GuidanceResponse', () => {
    const response = {
      resourceType: 'GuidanceResponse',
      modifierExtension: [MARK],
      extension: [inputsAt('urn:uuid:1')],
      outputParameters: { reference: 'urn:uuid:2' },
    };
    const resource = bundle(
      response,
      { fullUrl: 'urn:uuid:1', resource: values(AGE) },
      { fullUrl: 'urn:uuid:2', resource: values(ADULT) },
    );
    expect(caseOf('Library', { resource, file: 'input.json' })).toEqual({
      data: [],
      parameters: values(AGE),
      expected: values(ADULT),
    });
  });
});

describe('a Bundle', () => {
  test('gives the content that its entries give as files', () => {
    const entries = bundle(
      report(),
      { fullUrl: 'urn:uuid:0a', resource: patient },
      {
        request: { method: 'PUT', url: 'Encounter/e' },
        resource: encounter({ id: undefined, subject: { reference: 'urn:uuid:0a' } }),
      },
    );
    expect(caseOf('Measure', entries)).toEqual(caseOf('Measure', encounter(), report(), patient));
  });

  test('keeps like entries that have no id apart, in any order', () => {
    const entries = ['planned', 'finished', 'finished'].map((status) => ({
      resourceType: 'Encounter',
      status,
    }));
    const content = caseOf('Measure', bundle(...entries));
    expect(new Set(content.data.map(({ id }) => id)).size).toBe(3);
    expect(caseOf('Measure', bundle(...entries.toReversed()))).toEqual(content);
  });

  test('counts in place of the files beside it, except for an expectation that it lacks', () => {
    const beside = [encounter(), report({ id: 'beside', ...expecting(0) })];
    expect(caseOf('Measure', bundle(patient, report()), ...beside)).toEqual({
      data: [patient],
      expected: expecting(1),
    });
    expect(caseOf('Measure', bundle(patient), ...beside)).toEqual({
      data: [patient],
      expected: expecting(0),
    });
  });
});

test.each([
  ['two reports', 'Measure', [report(), report({ id: 's' })], /^1\.json: 0\.json says what is/],
  ['two unmarked reports', 'Measure', [expecting(0), expecting(1)], /one expectation/],
  ['two sets of values', 'Library', [values(AGE), values(ADULT)], /one expectation/],
  ['a report for a Library', 'Library', [report()], /must expect a Parameters resource/],
  ['lost inputs', 'Measure', [report({ extension: [inputsAt('#in')] })], /Parameters "#in"/],
  ['half a period', 'Measure', [report({ period: { start: '2026' } })], /a start and an end/],
  ['one id twice', 'Measure', [encounter(), encounter({ status: 'x' })], /is Encounter\/e too/],
  ['a stray entry', 'Measure', [bundle({ resource: 1 })], /^0\.json, Bundle\.entry\[0\]: A res/],
])('%s: a fault', (_, type, resources, fault) => {
  const files = resources.map((resource, index) => ({ resource, file: `${index}.json` }));
  expect(caseFromResources(files, type).faults).toEqual([expect.stringMatching(fault)]);
});

const DATA = [
  bundle({ resourceType: 'Basic', code: { text: 'nested' } }),
  { ...expecting(3), measure: 'http://example.org/m', period: PERIOD },
  {
    resourceType: 'Observation',
    status: 'final',
    code: { text: 'intake' },
    subject: { reference: 'Patient/p' },
    valueQuantity: { value: new ExactNumber('1.50') },
  },
  patient,
].map((resource) => ({ id: 'expected', ...resource }));

test.each([
  ['Measure', fc.nat(3).map(expecting)],
  ['Library', fc.constant(values(ADULT))],
])('the Bundle of a case of a %s is valid, and reads back as the case', (type, expected) => {
  const words = fc.stringMatching(/^\S(.{0,90}\S)?$/);
  const contents = fc.record(
    {
      description: words,
      data: fc.subarray(DATA),
      parameters: fc.constant(values(AGE)),
      period: fc.constant(PERIOD),
      evaluatedAt: fc.constant('2026-06-01T12:00:00+02:00'),
      expected,
      faults: fc.constant(['a.json: The file is empty.', 'b.json: The file is empty.']),
    },
    { requiredKeys: ['data'] },
  );
  fc.assert(
    fc.property(words, contents, (name, content) => {
      const resource = bundleOfCase(name, content, { type, url: `http://example.org/${type}/a` });
      expect(checkStructure(resource, 'r4')).toEqual([]);
      expect(caseFromResources([{ resource }], type)).toEqual(content);
    }),
    { seed: 20261225, numRuns: 200 },
  );
});
