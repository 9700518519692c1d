import { edgesOf } from './edges.js';
import { isExternal } from '../matching/externals.js';

const X = 'http://example.org/fhir';
const HL7 = 'http://hl7.org/fhir/StructureDefinition';
const followed = (resource, fhir = 'r4') =>
  Object.fromEntries(
    edgesOf(resource, fhir)
      .filter((edge) => edge.followed)
      .map(({ path, target }) => [path, target]),
  );

describe('edges', () => {
  test.each([
    ['r4', 'Measure', { library: [`${X}/Library/a|1`] }, 'library[0]', `${X}/Library/a|1`],
    [
      'r5',
      'Measure',
      { group: [{ library: [`${X}/Library/a`] }] },
      'group[0].library[0]',
      `${X}/Library/a`,
    ],
    [
      'r4',
      'PlanDefinition',
      { action: [{ action: [{ definitionCanonical: 'urn:x' }] }] },
      'action[0].action[0].definitionCanonical',
      'urn:x',
    ],
    [
      'r4',
      'Questionnaire',
      { extension: [{ url: `${HL7}/cqf-library`, valueCanonical: 'urn:x' }] },
      'extension[0].valueCanonical',
      'urn:x',
    ],
    [
      'r4',
      'Questionnaire',
      { _title: { extension: [{ url: 'urn:e', valueExpression: { reference: 'urn:x' } }] } },
      'title.extension[0].valueExpression.reference',
      'urn:x',
    ],
    [
      'r4',
      'Library',
      { dataRequirement: [{ codeFilter: [{ valueSet: 'urn:x' }] }] },
      'dataRequirement[0].codeFilter[0].valueSet',
      'urn:x',
    ],
    [
      'r4',
      'Library',
      { relatedArtifact: [{ type: 'depends-on', url: 'urn:x' }] },
      'relatedArtifact[0].url',
      'urn:x',
    ],
    [
      'r5',
      'Library',
      { relatedArtifact: [{ type: 'composed-of', resourceReference: { reference: 'Group/g' } }] },
      'relatedArtifact[0].resourceReference',
      'Group/g',
    ],
    [
      'r4',
      'ValueSet',
      { compose: { exclude: [{ valueSet: ['urn:x'] }] } },
      'compose.exclude[0].valueSet[0]',
      'urn:x',
    ],
    [
      'r4',
      'ValueSet',
      { compose: { include: [{ system: 'urn:x', version: '2' }] } },
      'compose.include[0].system',
      'urn:x|2',
    ],
    [
      'r4',
      'Evidence',
      { outcome: [{ reference: 'EvidenceVariable/v' }] },
      'outcome[0]',
      'EvidenceVariable/v',
    ],
    [
      'r4b',
      'Evidence',
      { variableDefinition: [{ observed: { reference: 'Group/g' } }] },
      'variableDefinition[0].observed',
      'Group/g',
    ],
    ['r4', 'MessageDefinition', { parent: ['urn:x'] }, 'parent[0]', 'urn:x'],
    [
      'r5',
      'MessageDefinition',
      { allowedResponse: [{ message: 'urn:x' }] },
      'allowedResponse[0].message',
      'urn:x',
    ],
    ['r4', 'TestScript', { profile: [{ reference: 'urn:x' }] }, 'profile[0]', 'urn:x'],
    ['r5', 'TestScript', { profile: ['urn:x'] }, 'profile[0]', 'urn:x'],
    [
      'r4',
      'TestScript',
      { fixture: [{ resource: { reference: 'Patient/p' } }] },
      'fixture[0].resource',
      'Patient/p',
    ],
    [
      'r4',
      'CarePlan',
      { subject: { reference: 'Patient/p' }, instantiatesCanonical: ['urn:x'] },
      'instantiatesCanonical[0]',
      'urn:x',
    ],
  ])(
    'an element points by its type in the definitions: %s %s %j',
    (fhir, resourceType, content, path, target) => {
      expect(followed({ resourceType, ...content }, fhir)).toEqual({
        [`${resourceType}.${path}`]: target,
      });
    },
  );

  test('what tells of history, authorship or tooling is an edge that is not followed', () => {
    const types = ['citation', 'predecessor', 'successor', 'derived-from', 'documentation'];
    const edges = edgesOf(
      {
        resourceType: 'MessageDefinition',
        extension: [
          { url: 'urn:tool', valueReference: { reference: 'Device/tool' } },
          { url: `${HL7}/cqf-partOf`, valueCanonical: 'urn:whole' },
          ...types.map((type) => ({
            url: 'urn:related',
            valueRelatedArtifact: { type, resource: `urn:${type}` },
          })),
        ],
        replaces: ['urn:old'],
        useContext: [{ valueReference: { reference: 'PlanDefinition/program' } }],
      },
      'r4',
    );
    expect(edges.map(({ relation }) => relation)).toEqual([
      'cites',
      'cites',
      ...types,
      'cites',
      'cites',
    ]);
    expect(edges.filter((edge) => edge.followed)).toEqual([]);
  });

  test.each([
    `${HL7}/artifact-isOwned`,
    'http://hl7.org/fhir/uv/crmi/StructureDefinition/crmi-isOwned',
  ])('an edge is owned only where %s is true', (url) => {
    const part = (resource, valueBoolean) => ({
      type: 'composed-of',
      resource,
      extension: [{ url, valueBoolean }],
    });
    const measure = {
      resourceType: 'Measure',
      relatedArtifact: [
        part('urn:mine', true),
        part('urn:theirs', false),
        { type: 'composed-of', resource: 'urn:plain' },
      ],
      library: ['urn:shared', 'urn:logic'],
      _library: [null, { extension: [{ url, valueBoolean: true }] }],
    };
    const owned = edgesOf(measure, 'r4').filter((edge) => edge.owned);
    expect(owned.map(({ target }) => target)).toEqual(['urn:mine', 'urn:logic']);
  });

  test('#id is looked for in the container, also from inside a contained resource', () => {
    const contained = [
      {
        resourceType: 'Library',
        id: 'a',
        relatedArtifact: [{ type: 'depends-on', resource: '#b' }],
      },
      { resourceType: 'Library', id: 'b' },
    ];
    const edges = edgesOf(
      { resourceType: 'Measure', contained, library: ['#a', '#nothing'] },
      'r4',
    );
    expect(edges.map(({ target, form }) => [target, form])).toEqual([
      ['#b', 'contained'],
      ['#a', 'contained'],
      ['#nothing', 'dangling'],
    ]);
  });

  test("the order of a resource's keys does not change its edges", () => {
    const [library, relatedArtifact] = [['urn:a'], [{ type: 'depends-on', resource: 'urn:b' }]];
    expect(edgesOf({ resourceType: 'Measure', library, relatedArtifact }, 'r4')).toEqual(
      edgesOf({ relatedArtifact, library, resourceType: 'Measure' }, 'r4'),
    );
  });

  test.each([
    [`${HL7}/Patient`, 'canonical', true],
    ['http://hl7.org/fhir/ValueSet/administrative-gender|4.0.1', 'canonical', true],
    ['http://terminology.hl7.org/CodeSystem/v3-RoleCode', 'canonical', true],
    ['http://loinc.org|2.69', 'canonical', true],
    ['http://www.ama-assn.org/go/cpt', 'canonical', true],
    ['http://example.org/local-codes', 'uri', true],
    ['System|1.0.0', 'model', true],
    [`${X}/CodeSystem/ours`, 'uri', false],
    ['http://hl7.org/fhir/Library/FHIRHelpers|4.0.1', 'canonical', false],
    ['http://hl7.org/fhir/us/core/StructureDefinition/us-core-patient', 'canonical', false],
    ['FHIR|4.0.1', 'model', false],
  ])(
    'only HL7 core and outside code systems are external: %s as %s, %s',
    (target, form, expected) => {
      expect(isExternal({ target, form, followed: true }, 'r4')).toBe(expected);
    },
  );
});
