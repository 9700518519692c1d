import { patient } from '../../support/cql-cases.js';
import { valuesIn } from '../../support/resources.js';
import { bundleOf } from '../../support/tested-guide.js';
import { cqlLibrary } from '../kinds/cql.js';
import { ask, parametersOf, urlOf } from './content.js';
import { effectsOf } from './effects.js';

const [LOGIC, BIRTHS] = [urlOf('Library', 'Logic'), urlOf('Measure', 'births')];
const data = bundleOf(
  patient('a', { birthDate: '2026-03-01', generalPractitioner: [{ reference: 'Practitioner/p' }] }),
  patient('b', { birthDate: '2026-04-01' }),
);
const prefetchData = { part: [{ name: 'data', resource: data }] };
const parameters = parametersOf({ Least: { valueInteger: 0 } });
const subject = 'Patient/b';

const calling =
  (path, view) =>
  ({ admin }, input) =>
    ask(admin, path, input, view);
const valuesOf = (name) => (body) => valuesIn(body, name);

const ofPatient = { url: LOGIC, expression: 'Painted', subject, data };
const unstored = cqlLibrary('Sent', ['define Shown: 1', 'define private Hidden: 2']);
const year = { periodStart: '2026', periodEnd: '2026' };
const births = { measure: BIRTHS, data, ...year };

export const EVALUATION_EFFECTS = [
  ...effectsOf('cql', calling('$cql', valuesOf('return')), [
    ['expression subject data', { expression: 'Patient.id.value', subject, data }, ['b']],
    ['prefetchData', { expression: 'Patient.id.value', subject, prefetchData }, ['b']],
    ['parameters', { expression: 'Least + 1', parameters }, [1]],
    [
      'library',
      { expression: 'Logic.Least', library: { part: [{ name: 'url', valueCanonical: LOGIC }] } },
      [1],
    ],
    // No stored case is looked for, so the patient is missing from the data, and not from the server.
    ['useServerData', { expression: '1', subject, useServerData: false }, 422],
  ]),
  ...effectsOf(
    'evaluate',
    calling('Library/$evaluate', ({ parameter }) =>
      parameter.map(({ name, valueBoolean }) => valueBoolean ?? name),
    ),
    [
      ['url expression subject data', ofPatient, [false]],
      ['prefetchData', { url: LOGIC, expression: 'Painted', subject, prefetchData }, [false]],
      ['parameters', { ...ofPatient, parameters }, [true]],
      ['library includePrivate', { library: unstored, includePrivate: true }, ['Shown', 'Hidden']],
      ['useServerData', { url: LOGIC, subject, useServerData: false }, 422],
    ],
  ),
  ...effectsOf(
    'evaluate-measure',
    calling(
      'Measure/$evaluate-measure',
      ({ type, group }) => `${type} ${group[0].population[0].count}`,
    ),
    [
      ['measure periodStart periodEnd', births, 'summary 2'],
      ['url version', { url: BIRTHS, version: '1.0.0', data, ...year }, 'summary 0'],
      ['subject', { ...births, subject }, 'individual 1'],
      ['reportType', { ...births, reportType: 'subject-list' }, 'subject-list 2'],
      ['practitioner', { ...births, practitioner: 'Practitioner/p' }, 'summary 1'],
      [
        'parameters',
        {
          measure: BIRTHS,
          data,
          parameters: parametersOf({
            'Measurement Period': { valuePeriod: { start: '2026-03-15', end: '2026-05' } },
          }),
        },
        'summary 1',
      ],
    ],
  ),
];
