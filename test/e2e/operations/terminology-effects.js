import { valuesIn } from '../../support/resources.js';
import { ask, codeSystem, COLOURS, including, PALETTE, SHADES, SNOMED, urlOf } from './content.js';
import { effectsOf, pinCases, pinsOf } from './effects.js';

const url = PALETTE;
const ALL = ['red', 'pink', 'old', 'warm'];
const context = `${urlOf('StructureDefinition', 'painted')}#Basic.code`;
const manifest = urlOf('Library', 'manifest');
const named = (id) => ({ url: urlOf('ValueSet', id) });
const coding = (code) => ({ valueCoding: { system: COLOURS, code } });
const concept = (code) => ({ valueCodeableConcept: { coding: [{ system: COLOURS, code }] } });
const listing = (system, ...codes) =>
  including([{ system, concept: codes.map((code) => ({ code })) }]);

const expand =
  (view) =>
  ({ admin }, input) =>
    ask(admin, 'ValueSet/$expand', input, view);
const codes = ({ expansion }) => (expansion.contains ?? []).map(({ code }) => code);
const first = (view) => expand(({ expansion }) => view(expansion.contains[0]));

const EXPAND = [
  ...effectsOf('expand', expand(codes), [
    ['url', { url }, ALL],
    ['valueSet', { valueSet: listing(COLOURS, 'red') }, ['red']],
    ['valueSetVersion', { url, valueSetVersion: '1' }, ['pink']],
    ['context', { context }, ALL],
    ['context', { context: 'Patient.telecom.use', count: 2 }, ['home', 'work']],
    [
      'context',
      { context: 'http://hl7.org/fhir/StructureDefinition/Library#Library.topic', count: 1 },
      ['treatment'],
    ],
    ['contextDirection', { context, contextDirection: 'incoming' }, ['pink']],
    ['filter', { url, filter: 'rot' }, ['red']],
    ['date', { url, date: '2022' }, ['red', 'pink']],
    ['date', { url, date: '2020-06-01' }, ['pink']],
    ['date', { url, date: '2019' }, 422],
    ['date', { url, valueSetVersion: '2', date: '2020' }, 422],
    ['offset count', { url, offset: 1, count: 2 }, ['pink', 'old']],
    ['activeOnly', { url, activeOnly: true }, ['red', 'pink', 'warm']],
    ['excludeNotForUI', { url, excludeNotForUI: true }, ['red', 'pink', 'old']],
    [
      'excludePostCoordinated',
      { valueSet: listing(SNOMED, '1', '1:2=3'), excludePostCoordinated: true },
      ['1'],
    ],
    ['exclude-system', { url, 'exclude-system': COLOURS }, []],
    ['includeDraft', { url, includeDraft: true }, ['red']],
    ['includeDraft', { url, valueSetVersion: '1', includeDraft: true }, 400],
    ['manifest', { url, manifest }, ['pink']],
    [
      'manifestParameters',
      {
        url,
        manifestParameters: {
          resourceType: 'Parameters',
          parameter: [{ name: 'activeOnly', valueBoolean: true }],
        },
      },
      ['red', 'pink', 'warm'],
    ],
    ...pinCases(`system-version manifestParameters ${pinsOf('system')}`, {
      pin: `${COLOURS}|1`,
      bare: { url },
      fixed: named('second-colours'),
      expected: ['red', 'pink'],
    }),
    ...pinCases(pinsOf('valueset'), {
      pin: `${PALETTE}|1`,
      bare: named('any-palette'),
      fixed: named('second-palette'),
      expected: ['pink'],
    }),
  ]),
  ...effectsOf(
    'expand',
    expand(({ compose }) => compose !== undefined),
    [
      ['includeDefinition', { url, includeDefinition: true }, true],
      ['manifest', { url, manifest }, true],
      ['includeDefinition', { url, manifest, includeDefinition: false }, false],
    ],
  ),
  ...effectsOf(
    'expand',
    first(({ display, designation = [] }) => [display, ...designation.map((it) => it.value)]),
    [
      ['includeDesignations', { url, includeDesignations: true }, ['Red', 'Rot', 'Rouge']],
      ['designation', { url, designation: 'urn:ietf:bcp:47|fr' }, ['Red', 'Rouge']],
      [
        'displayLanguage useSupplement',
        { url, displayLanguage: 'nl', useSupplement: SHADES },
        ['Rood'],
      ],
    ],
  ),
  ...effectsOf(
    'expand',
    first(({ extension }) => extension?.[0].extension[1].valueString),
    [['property', { url, property: 'definition' }, 'Like a tomato.']],
  ),
];

const result =
  (type) =>
  ({ admin }, input) =>
    ask(admin, `${type}/$validate-code`, input, (body) => valuesIn(body, 'result')[0]);
const [warm, red] = ['warm', 'red'].map((code) => ({ url, code, system: COLOURS }));
const sent = codeSystem([{ code: 'teal' }], { url: urlOf('CodeSystem', 'sent') });

const VALIDATE_CODE = [
  ...effectsOf('validate-code', result('ValueSet'), [
    ['url code', warm, true],
    ['system', { ...warm, system: SNOMED }, false],
    ['context', { context, code: 'warm' }, true],
    [
      'valueSet tx-resource',
      {
        valueSet: including([{ system: sent.url }]),
        'tx-resource': sent,
        code: 'teal',
        system: sent.url,
      },
      true,
    ],
    ['valueSetVersion', { ...warm, valueSetVersion: '1' }, false],
    ['systemVersion', { ...warm, systemVersion: '1' }, false],
    ['display', { ...red, display: 'Blue' }, false],
    ['coding', { url, coding: coding('red') }, true],
    ['codeableConcept', { url, codeableConcept: concept('red') }, true],
    ['date', { ...warm, date: '2022' }, false],
    ['abstract', { ...warm, abstract: false }, false],
    ['displayLanguage', { ...red, display: 'Red', displayLanguage: ['de', 'fr'] }, false],
    [
      'useSupplement',
      { ...red, display: 'Rood', displayLanguage: 'nl', useSupplement: SHADES },
      true,
    ],
    [
      'lenient-display-validation',
      { ...red, display: 'Blue', 'lenient-display-validation': true },
      true,
    ],
    [
      'valueset-membership-only',
      { ...red, display: 'Blue', 'valueset-membership-only': true },
      true,
    ],
    ['inferSystem', { url, code: 'red', inferSystem: false }, 400],
    ['manifest', { ...warm, manifest }, false],
    ...pinCases(`manifestParameters ${pinsOf('valueset')}`, {
      pin: `${PALETTE}|1`,
      bare: { ...warm, ...named('any-palette') },
      fixed: { ...warm, ...named('second-palette') },
      expected: false,
    }),
  ]),
  ...effectsOf('validate-code', result('CodeSystem'), [
    ['codeSystem', { codeSystem: sent, code: 'teal' }, true],
    ['version', { url: COLOURS, code: 'warm', version: '1' }, false],
    ['date', { url: COLOURS, code: 'warm', date: '2022' }, false],
  ]),
];

const lookup =
  (view) =>
  ({ admin }, input) =>
    ask(admin, 'CodeSystem/$lookup', input, view);
const ofRed = { system: COLOURS, code: 'red' };

const CONCEPTS = [
  ...effectsOf(
    'lookup',
    lookup((body) => valuesIn(body, 'display')[0]),
    [
      ['system code', ofRed, 'Red'],
      ['version', { ...ofRed, version: '1' }, 'Scarlet'],
      ['date', { ...ofRed, date: '2022-05-01' }, 'Scarlet'],
      ['coding', { coding: coding('red') }, 'Red'],
      [
        'displayLanguage useSupplement',
        { ...ofRed, displayLanguage: 'nl', useSupplement: SHADES },
        'Rood',
      ],
    ],
  ),
  ...effectsOf(
    'lookup',
    lookup((body) => valuesIn(body, 'property').map(({ code }) => code)),
    [['property', { ...ofRed, property: 'child' }, ['child']]],
  ),
  ...effectsOf(
    'subsumes',
    ({ admin }, input) =>
      ask(admin, 'CodeSystem/$subsumes', input, (body) => valuesIn(body, 'outcome')[0]),
    [
      ['system codeA codeB', { system: COLOURS, codeA: 'red', codeB: 'pink' }, 'subsumes'],
      ['version', { system: COLOURS, version: '1', codeA: 'red', codeB: 'pink' }, 'not-subsumed'],
      ['codingA codingB', { codingA: coding('pink'), codingB: coding('red') }, 'subsumed-by'],
    ],
  ),
];

export const TERMINOLOGY_EFFECTS = [...EXPAND, ...VALIDATE_CODE, ...CONCEPTS];
