// Invented artifacts, and the means to call an operation on them.
import { collection, HL7, needing, related, valueSet } from '../../support/graph.js';
import { library } from '../../support/resources.js';
import { cqlLibrary } from '../kinds/cql.js';

const BASE = 'http://example.org/operations';
export const urlOf = (type, id) => `${BASE}/${type}/${id}`;
export const [COLOURS, SHADES] = [urlOf('CodeSystem', 'colours'), urlOf('CodeSystem', 'shades')];
export const [PALETTE, PART] = [urlOf('ValueSet', 'palette'), urlOf('Library', 'part')];
export const SNOMED = 'http://snomed.info/sct';

const entryOf = (name, value) => {
  if (value.resourceType) return { name, resource: value };
  return typeof value === 'object' ? { name, ...value } : { name, valueString: String(value) };
};

/** A value is text, a resource, or the rest of a parameter, such as `{ valueCoding }`. */
export const parametersOf = (input) => ({
  resourceType: 'Parameters',
  parameter: Object.entries(input).flatMap(([name, values]) =>
    [values].flat().map((value) => entryOf(name, value)),
  ),
});

/** What `view` sees in the answer, or else the status. */
export async function ask(client, path, input, view) {
  const { status, body } = await client.post(path, parametersOf(input));
  return status === 200 ? view(body) : status;
}

const held = (id, resource, name = id) => ({
  ...resource,
  id,
  url: urlOf(resource.resourceType, name),
  status: resource.version?.endsWith('draft') ? 'draft' : 'active',
});

export const codeSystem = (concept, fields) => ({
  resourceType: 'CodeSystem',
  status: 'active',
  content: 'complete',
  hierarchyMeaning: 'is-a',
  concept,
  ...fields,
});

export const including = (include, fields) => valueSet({ compose: { include }, ...fields });

const flagged = (code, flag) => ({ code, property: [{ code: flag, valueBoolean: true }] });
const german = (value) => [{ language: 'de', value }];

const TERMINOLOGY = [
  held(
    'colours-1',
    codeSystem([{ code: 'red', display: 'Scarlet' }, { code: 'pink' }], {
      version: '1',
      date: '2020-01-01',
    }),
    'colours',
  ),
  held(
    'colours-2',
    codeSystem(
      [
        {
          code: 'red',
          display: 'Red',
          definition: 'Like a tomato.',
          designation: [...german('Rot'), { language: 'fr', value: 'Rouge' }],
          concept: [{ code: 'pink' }],
        },
        flagged('old', 'inactive'),
        flagged('warm', 'notSelectable'),
      ],
      {
        version: '2',
        date: '2023-01-01',
        language: 'en',
        property: ['inactive', 'notSelectable'].map((code) => ({ code, type: 'boolean' })),
      },
    ),
    'colours',
  ),
  held(
    'shades',
    codeSystem([{ code: 'red', designation: [{ language: 'nl', value: 'Rood' }] }], {
      content: 'supplement',
      hierarchyMeaning: undefined,
      supplements: COLOURS,
    }),
  ),
  ...[
    ['1', '2020-01-01', { concept: [{ code: 'pink' }] }],
    ['2', '2021-01-01', {}],
    ['3-draft', '2024-01-01', { concept: [{ code: 'red' }] }],
  ].map(([version, date, rule]) =>
    held(
      `palette-${version}`,
      including([{ system: COLOURS, ...rule }], { version, date }),
      'palette',
    ),
  ),
  held('any-palette', including([{ valueSet: [PALETTE] }])),
  held('second-palette', including([{ valueSet: [`${PALETTE}|2`] }])),
  held('second-colours', including([{ system: COLOURS, version: '2' }])),
  held('unheld', including([{ system: SNOMED }])),
];

export const FOCUS = {
  code: { system: 'http://terminology.hl7.org/CodeSystem/usage-context-type', code: 'focus' },
  valueCodeableConcept: { coding: [{ system: COLOURS, code: 'warm' }] },
};

const additional = (purpose, ...more) => ({
  url: 'http://hl7.org/fhir/tools/StructureDefinition/additional-binding',
  extension: [
    { url: 'purpose', valueCode: purpose },
    { url: 'valueSet', valueCanonical: `${PALETTE}|1` },
    ...more,
  ],
});

const PROFILE = held('painted', {
  resourceType: 'StructureDefinition',
  name: 'Painted',
  kind: 'resource',
  abstract: false,
  type: 'Basic',
  baseDefinition: `${HL7}/Basic`,
  derivation: 'constraint',
  differential: {
    element: [
      {
        id: 'Basic.code',
        path: 'Basic.code',
        binding: {
          extension: [
            additional('current'),
            additional('required', { url: 'usage', valueUsageContext: FOCUS }),
          ],
          strength: 'required',
          valueSet: PALETTE,
        },
      },
    ],
  },
});

export const narrative = {
  status: 'generated',
  div: '<div xmlns="http://www.w3.org/1999/xhtml">Invented.</div>',
};

const FHIR = ["using FHIR version '4.0.1'", "include FHIRHelpers version '4.0.1'"];

const LOGIC = [
  held(
    'Common',
    cqlLibrary('Common', [
      ...FHIR,
      `codesystem Colours: '${COLOURS}'`,
      `code Red: 'red' from Colours`,
      'context Patient',
      'define Rashes: [Condition: Red]',
    ]),
  ),
  held(
    'Logic',
    cqlLibrary(
      'Logic',
      [
        ...FHIR,
        "include Common version '1.0.0'",
        `valueset Palette: '${PALETTE}'`,
        'parameter "Measurement Period" Interval<DateTime>',
        'parameter Least Integer default 1',
        'context Patient',
        'define Painted: Count([Observation: Palette]) >= Least',
        'define Rash: exists Common.Rashes',
        'define Born: ToDateTime(Patient.birthDate.value) during "Measurement Period"',
        'define private Hidden: 1',
      ],
      {
        text: narrative,
        parameter: [
          { name: 'Measurement Period', use: 'in', type: 'Period' },
          { name: 'Least', use: 'in', type: 'integer' },
        ],
        dataRequirement: [
          {
            type: 'Observation',
            dateFilter: [
              {
                path: 'effective',
                valuePeriod: {
                  extension: [
                    {
                      url: `${HL7}/cqf-expression`,
                      valueExpression: {
                        language: 'text/cql-identifier',
                        expression: 'Measurement Period',
                      },
                    },
                  ],
                },
              },
            ],
          },
        ],
      },
    ),
  ),
  ...[
    ['1.0.0', 'Rash'],
    ['2.0.0', 'Born'],
  ].map(([version, expression]) =>
    held(
      `births-${version}`,
      {
        resourceType: 'Measure',
        version,
        library: [urlOf('Library', 'Logic')],
        scoring: {
          coding: [
            { system: 'http://terminology.hl7.org/CodeSystem/measure-scoring', code: 'cohort' },
          ],
        },
        group: [
          {
            population: [
              {
                code: {
                  coding: [
                    {
                      system: 'http://terminology.hl7.org/CodeSystem/measure-population',
                      code: 'initial-population',
                    },
                  ],
                },
                criteria: { language: 'text/cql-identifier', expression },
              },
            ],
          },
        ],
      },
      'births',
    ),
  ),
];

const CRMI = 'http://hl7.org/fhir/uv/crmi/StructureDefinition';

const GRAPH = [
  ...['1', '2'].map((version) =>
    held(
      `part-${version}`,
      library({
        version,
        copyright: `Part ${version}`,
        meta: {
          extension: [
            { url: `${CRMI}/crmi-license`, valueCode: 'not-open-source' },
            { url: `${CRMI}/crmi-license-detail`, valueMarkdown: 'Ask first.' },
          ],
        },
      }),
      'part',
    ),
  ),
  ...[
    ['1', `${PART}|1`],
    ['2', PART],
  ].map(([version, target]) =>
    held(
      `whole-${version}`,
      needing([target], { version, identifier: [{ system: BASE, value: 'w,1' }] }),
      'whole',
    ),
  ),
  held('fixed', needing([`${PART}|2`])),
  held('broken', needing([urlOf('Library', 'absent')])),
  held('borrowing', needing([PART, `${HL7}/Patient`, 'http://elsewhere.example.org/Library/lent'])),
  { ...held('lent', library()), url: 'http://elsewhere.example.org/Library/lent' },
  held(
    'manifest',
    collection([], {
      relatedArtifact: related('depends-on', `${PART}|1`, `${PALETTE}|1`),
      contained: [{ ...parametersOf({ includeDefinition: { valueBoolean: true } }), id: 'rules' }],
      extension: [
        { url: `${HL7}/cqf-expansionParameters`, valueReference: { reference: '#rules' } },
      ],
    }),
  ),
];

export async function storeContent(client) {
  for (const resource of [...TERMINOLOGY, PROFILE, ...LOGIC, ...GRAPH]) {
    const { status, text } = await client.put(`${resource.resourceType}/${resource.id}`, resource);
    if (status !== 201) throw new Error(text);
  }
}
