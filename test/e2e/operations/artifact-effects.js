import { canonicalOf } from '../../support/graph.js';
import { library, resourcesIn, valuesIn } from '../../support/resources.js';
import { ask, COLOURS, FOCUS, PALETTE, parametersOf, PART, urlOf } from './content.js';
import { effectsOf, pinCases, pinsOf } from './effects.js';

const WHOLE = urlOf('Library', 'whole');
const manifest = urlOf('Library', 'manifest');
const calling =
  (path, view) =>
  ({ admin }, input) =>
    ask(admin, path, input, view);
const shortName = (canonical) => canonical.split('/').at(-1);

/** What all of CRMI's operations on a closure share. The view is the version of Part. */
const closureCases = [
  ['id', { id: 'whole-1' }, '1'],
  ['url version', { url: WHOLE, version: '1' }, '1'],
  ['identifier', { identifier: 'w,1' }, '2'],
  ['identifier version', { identifier: 'http://example.org/operations|w,1', version: '1' }, '1'],
  ['manifest', { url: WHOLE, manifest }, '1'],
  ...pinCases('artifactVersion checkArtifactVersion forceArtifactVersion', {
    pin: `${PART}|1`,
    bare: { url: WHOLE },
    fixed: { id: 'fixed' },
    expected: '1',
  }),
];
const partAmong = (canonicals) => canonicals.find((it) => it.startsWith(PART))?.split('|')[1];

const packing = (view, type = 'Library') => calling(`${type}/$package`, view);
const packed = (bundle) => resourcesIn(bundle).filter(({ url }) => url);
const formsOf = ({ content = [], compose, expansion, text, meta }) =>
  [
    ...content.map(({ contentType }) => contentType.replace(/.*\//, '')),
    compose && 'compose',
    expansion?.contains.map(({ code }) => code).join(),
    text && 'text',
    meta.tag?.[0].code,
  ].filter(Boolean);
const knowing = (...systems) => ({
  resourceType: 'TerminologyCapabilities',
  codeSystem: systems.map((uri) => ({ uri })),
});
const logic = { id: 'Logic' };

const PACKAGE = [
  ...effectsOf(
    'package',
    packing((body) => partAmong(packed(body).map(canonicalOf))),
    closureCases,
  ),
  ...effectsOf(
    'package',
    packing((body) => packed(body).map(({ id }) => id)),
    [
      ['offset count', { ...logic, offset: 1, count: 1 }, ['Common']],
      ['include', { ...logic, include: 'terminology' }, ['palette-2', 'colours-2']],
      ['exclude', { ...logic, exclude: 'terminology' }, ['Logic', 'Common']],
      ['includeUri', { ...logic, includeUri: PALETTE }, ['palette-2']],
      ['excludeUri', { id: 'whole-2', excludeUri: PART }, ['whole-2']],
      ['packageOnly', { id: 'borrowing', packageOnly: true }, ['borrowing', 'part-2']],
      ['errorBehavior', { id: 'broken', errorBehavior: 'strict' }, 422],
    ],
  ),
  ...effectsOf(
    'package',
    packing((body) => formsOf(packed(body)[0])),
    [
      ['capability', { ...logic, capability: 'computable' }, ['cql', 'SUBSETTED']],
      ['capability', { ...logic, capability: 'executable' }, ['elm+json', 'elm+xml', 'SUBSETTED']],
      [
        'capability',
        { ...logic, capability: ['computable', 'executable', 'publishable'] },
        ['cql', 'elm+json', 'elm+xml', 'text'],
      ],
    ],
  ),
  ...effectsOf(
    'package',
    packing((body) => formsOf(packed(body)[0]), 'ValueSet'),
    [
      ['capability', { id: 'palette-1', capability: 'executable' }, ['pink', 'SUBSETTED']],
      [
        'artifactVersion',
        { id: 'palette-2', capability: 'executable', artifactVersion: `${COLOURS}|1` },
        ['red,pink', 'SUBSETTED'],
      ],
      ['capability', { id: 'unheld', capability: 'executable', errorBehavior: 'strict' }, 422],
      [
        'terminologyCapabilities',
        { id: 'palette-2', terminologyCapabilities: knowing('http://loinc.org') },
        ['compose', 'red,pink,old,warm'],
      ],
      ['id', { id: 'palette-2', terminologyCapabilities: knowing(COLOURS) }, ['compose']],
    ],
  ),
];

const requiring = (view, path = 'Library/$data-requirements') => calling(path, view);
const neededIn = ({ relatedArtifact = [] }) => relatedArtifact.map(({ resource }) => resource);
const defaultsIn = ({ parameter }) =>
  parameter.flatMap(({ name, extension = [] }) =>
    extension.map(({ url, ...value }) => [name, value]),
  );
const period = { start: '2026-01-01', end: '2026-12-31' };

const DATA_REQUIREMENTS = [
  ...effectsOf(
    'data-requirements',
    requiring((body) => partAmong(neededIn(body))),
    closureCases,
  ),
  ...effectsOf(
    'data-requirements',
    requiring((body) => partAmong(neededIn(body)), '$data-requirements'),
    [
      ['target', { target: 'Library/whole-1' }, '1'],
      ['target', { target: WHOLE }, '2'],
    ],
  ),
  ...effectsOf(
    'data-requirements',
    requiring(
      (body) => ({
        needs: neededIn(body)
          .map(shortName)
          .filter((it) => !it.startsWith('FHIR')),
        data: body.dataRequirement.map(({ type }) => type),
        parameters: body.parameter.map(({ name }) => name),
        codes: body.extension?.map(({ valueCoding }) => valueCoding.code),
      }),
      'Measure/births-2.0.0/$data-requirements',
    ),
    [
      [
        'expression',
        { expression: 'Painted' },
        {
          needs: ['Logic|1.0.0', 'palette|2', 'colours|2'],
          data: ['Observation'],
          parameters: ['Least', 'Painted'],
        },
      ],
      ...['Rash', 'Common."Rashes"'].map((expression) => [
        'expression',
        { expression },
        {
          needs: ['Logic|1.0.0', 'Common|1.0.0', 'colours|2'],
          data: ['Condition'],
          parameters: [expect.stringMatching(/^Rash/)],
          codes: ['red'],
        },
      ]),
      ['expression', { expression: 'Nothing' }, 400],
    ],
  ),
  ...effectsOf('data-requirements', requiring(defaultsIn), [
    [
      'parameters',
      { ...logic, parameters: parametersOf({ Least: { valueInteger: 3 } }) },
      [['Least', { valueInteger: 3 }]],
    ],
  ]),
  ...effectsOf(
    'data-requirements',
    requiring(
      (body) => [body.effectivePeriod, defaultsIn(body), body.dataRequirement[0].dateFilter],
      'Measure/births-2.0.0/$data-requirements',
    ),
    [
      [
        'periodStart periodEnd',
        { periodStart: period.start, periodEnd: period.end },
        [
          period,
          [['Measurement Period', { valuePeriod: period }]],
          [{ path: 'effective', valuePeriod: period }],
        ],
      ],
      ['periodEnd', { periodStart: '2026', periodEnd: '2026-06' }, expect.any(Array)],
    ],
  ),
];

const licensing = (view) => calling('Library/$crmi.license-requirements', view);
const licensed = ({ parameter }) => parameter.map(({ name }) => shortName(name));

const LICENSES = [
  ...effectsOf(
    'crmi.license-requirements',
    licensing((body) => valuesIn(body, PART)[0].copyright.at(-1)),
    closureCases,
  ),
  ...effectsOf(
    'crmi.license-requirements',
    licensing((body) => licensed(body).filter((it) => !it.startsWith('FHIR'))),
    [
      ['include', { ...logic, include: 'terminology' }, ['palette', 'colours']],
      ['expression', { ...logic, expression: 'Rash' }, ['Logic', 'Common', 'colours']],
    ],
  ),
];

const canonical = PART;
const RESOLVE = [
  ...effectsOf(
    'resolve',
    calling('$resolve', ({ version, total }) => version ?? total),
    [
      ['canonical', { canonical }, '2'],
      ['resourceType', { canonical, resourceType: 'Measure' }, 404],
      ['sourceCanonical', { canonical, sourceCanonical: `${WHOLE}|1` }, '1'],
      ['sourceReference', { canonical, sourceReference: 'Library/whole-1' }, '1'],
      ['duplicateBehavior', { canonical, duplicateBehavior: 'all' }, 2],
      ['manifest', { canonical, manifest }, '1'],
      ...pinCases(
        `manifestParameters system-version ${['system', 'valueset', 'canonical'].map(pinsOf).join(' ')}`,
        {
          pin: `${PART}|1`,
          bare: { canonical },
          fixed: { canonical: `${PART}|2` },
          expected: '1',
        },
      ),
    ],
  ),
  ...effectsOf(
    'current-canonical',
    calling('$current-canonical', ({ version }) => version),
    [
      ['url', { url: PALETTE }, '2'],
      ['status', { url: PALETTE, status: ['active', 'draft'] }, '3-draft'],
      ['status', { url: PALETTE, status: 'retired' }, 404],
    ],
  ),
];

const palettes = { source: `${PALETTE}|1`, target: `${PALETTE}|2` };
const changedIn = (body) => [
  ...new Set(valuesIn(body, 'operation').map(({ path }) => path.split('.')[1])),
  ...valuesIn(body, 'dependency').map(({ source, target }) =>
    [source, target].map(shortName).join(' '),
  ),
];

const DIFF = effectsOf('artifact-diff', calling('$artifact-diff', changedIn), [
  ['source target', palettes, ['version', 'compose', 'date']],
  ['compareComputable', { ...palettes, compareComputable: false }, ['version', 'date']],
  [
    'compareExecutable',
    { ...palettes, compareExecutable: true },
    ['version', 'compose', 'date', 'expansion'],
  ],
  [
    'sourceCanonical targetCanonical compareComputable',
    { sourceCanonical: `${WHOLE}|1`, targetCanonical: `${WHOLE}|2`, compareComputable: true },
    ['version', 'relatedArtifact[0]', 'part|1 part|2'],
  ],
]);

const rulesBroken = ({ issue }) =>
  issue.filter(({ severity }) => severity === 'error').map(({ details }) => details.coding[0].code);
const profile = urlOf('StructureDefinition', 'painted');
const painted = (code) => ({
  resourceType: 'Basic',
  code: { coding: [{ system: COLOURS, code }] },
});
const rival = library({ id: 'part-1', url: PART, version: '1' });

const VALIDATE = [
  ...effectsOf('validate', calling('Basic/$validate', rulesBroken), [
    ['resource', { resource: painted('red') }, []],
    [
      'profile',
      {
        resource: { ...painted(), code: { coding: [{ system: 'urn:oid:1.2.3', code: 'x' }] } },
        profile,
      },
      ['binding'],
    ],
    [
      'usageContext',
      { resource: painted('red'), profile, usageContext: { valueUsageContext: FOCUS } },
      ['binding'],
    ],
  ]),
  ...effectsOf('validate', calling('Library/$validate', rulesBroken), [
    ['mode', { resource: rival, mode: 'create' }, ['unique-version']],
    ['mode', { resource: rival, mode: 'update' }, ['released-content']],
    ['mode', { id: 'part-1', mode: 'delete' }, ['released-content']],
  ]),
];

export const ARTIFACT_EFFECTS = [
  ...PACKAGE,
  ...DATA_REQUIREMENTS,
  ...LICENSES,
  ...RESOLVE,
  ...DIFF,
  ...VALIDATE,
];
