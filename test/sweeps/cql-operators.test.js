import { readCaseData } from '../../src/core/evaluation/data/data-set.js';
import { LinkedProgram } from '../../src/core/evaluation/program/linked-program.js';
import { startEvaluation } from '../../src/core/evaluation/results/case-inputs.js';
import { shortText } from '../../src/core/evaluation/values/text.js';
import { coded, fhirLibrary, patient, SYSTEM, valueSet } from '../support/cql-cases.js';
import { EXPRESSIONS } from '../support/cql-expressions.js';
import { compile, stopCompiler, withTerminology } from '../support/programs.js';

const ALL = Object.values(EXPRESSIONS).flatMap((rows) => rows.map(([expression]) => expression));

const CQL = fhirLibrary(
  'Operators',
  `codesystem "Alphabet": '${SYSTEM}'
valueset "Letters": 'urn:letters'
valueset "Same letters": 'urn:same-letters'
valueset "Vowels": 'urn:vowels'
code "A": 'a' from "Alphabet"
context Patient
define function Describe(value Integer): 'integer '
define function Describe(value Decimal): 'decimal '
define function Describe(value Patient): 'patient '
${ALL.map((expression, at) => `define E${at}: ${expression}`).join('\n')}`,
);

const DATA = [
  patient('p', {
    gender: 'female',
    birthDate: '1980-06-15',
    name: [
      { given: ['Ann', null], _given: [null, { extension: [{ url: 'urn:why', valueCode: 'x' }] }] },
    ],
  }),
  {
    resourceType: 'Observation',
    id: 'weight',
    status: 'final',
    code: coded('a'),
    effectiveDateTime: '2025-03-01T01:00:00-05:00',
    valueQuantity: { value: 70.5, system: 'http://unitsofmeasure.org', code: 'kg' },
  },
  {
    resourceType: 'Observation',
    id: 'note',
    status: 'amended',
    code: coded('b'),
    effectiveDateTime: '2025-03-01T05:00:00Z',
    valueString: 'Well',
  },
  {
    resourceType: 'MedicationRequest',
    id: 'order',
    contained: [{ resourceType: 'Medication', id: 'a' }],
    medicationReference: { reference: 'Medication/a' },
    dosageInstruction: [{ doseAndRate: [{ doseQuantity: { value: 1 } }] }],
  },
];

let evaluation, textOf;

beforeAll(async () => {
  const program = new LinkedProgram(
    withTerminology(await compile(CQL), [
      valueSet('letters', ['a', 'b']),
      valueSet('same-letters', ['b', 'a']),
      valueSet('vowels', ['a']),
    ]),
  );
  evaluation = startEvaluation(program, {}, readCaseData(DATA));
  const context = evaluation.soleContext();
  textOf = async (expression) => {
    const definition = program.root.elm.definitions.get(`E${ALL.indexOf(expression)}`);
    return shortText(await context.definition({ library: program.root, definition }));
  };
});
afterAll(stopCompiler);

describe.each(Object.entries(EXPRESSIONS))('%s', (_, rows) => {
  test.each(rows)('%s gives %s', (expression, expected) =>
    expected instanceof RegExp
      ? expect(textOf(expression)).rejects.toThrow(expected)
      : expect(textOf(expression)).resolves.toBe(expected),
  );
});

test('a warning says where cql-execution would take a null interval for all time', async () => {
  await textOf(ALL.find((it) => it.startsWith('(null as Interval<Date>) overlaps')));
  expect([...evaluation.warnings]).toContainEqual(
    expect.stringMatching(/is null.* cover all time/),
  );
});
