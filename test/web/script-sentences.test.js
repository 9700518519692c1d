import { definitionsOf } from '../../src/fhir/definitions.js';
import { assertionSentence } from '../../web/app/kinds/test-script/sentences/assertion-sentence';
import { variableSentence } from '../../web/app/kinds/test-script/sentences/input-sentences';
import { operationSentence } from '../../web/app/kinds/test-script/sentences/operation-sentence';

const textOf = (phrase) =>
  phrase
    .map((part) => (typeof part === 'string' ? part : `[${part.literal ?? part.canonical}]`))
    .join('');

const SCRIPT = {
  fixture: [{ id: 'ann' }],
  profile: ['http://example.org/P'],
  _profile: [{ id: 'p' }],
};

const OPERATIONS = [
  [
    { type: { code: 'search' }, resource: 'Patient', params: '?name=Ann', accept: 'json' },
    'Search for Patient resources with [?name=Ann], asking for [json].',
  ],
  [
    {
      type: { code: 'update' },
      targetId: 'made',
      sourceId: 'ann',
      contentType: 'xml',
      requestId: 'q',
      responseId: 'r',
    },
    'Update the resource of [made], sending [ann] as [xml]. Keep the request as [q] and the response as [r].',
  ],
  [
    {
      method: 'head',
      url: 'http://example.org/x',
      origin: 1,
      destination: 2,
      encodeRequestUrl: false,
      requestHeader: [{ field: 'Prefer', value: 'a' }],
    },
    'Send a request at [http://example.org/x] by [HEAD] from client 1 on server 2, with the header [Prefer: a], without encoding the URL.',
  ],
  [
    { type: { code: 'validate' }, resource: 'Observation' },
    'Run the operation [validate] on an Observation.',
  ],
];

const ASSERTIONS = [
  [
    { response: 'notFound', warningOnly: true },
    'Check that the status is [404 Not found]. A failure is only a warning.',
  ],
  [
    { responseCode: '200,201', operator: 'in', sourceId: 'r', stopTestOnFail: false },
    'Check that the status of the response [r] is one of [200,201]. The test goes on after a failure.',
  ],
  [
    { contentType: 'json', resource: 'Bundle' },
    'Check that the content type of the response is [json], and that the resource type of the response is [Bundle].',
  ],
  [
    { requestMethod: 'get', requestURL: '/x' },
    'Check that the method of the request is [GET], and that the URL of the request is [/x].',
  ],
  [
    { headerField: 'Accept', direction: 'request' },
    'Check that the header [Accept] of the request is not empty.',
  ],
  [{ expression: 'active', sourceId: 'ann' }, 'Check that [active] in the fixture [ann] is true.'],
  [
    { path: '$.total', operator: 'greaterThan', value: '0' },
    'Check that [$.total] in the response is greater than [0].',
  ],
  [
    { compareToSourceId: 'ann', compareToSourceExpression: 'id' },
    'Check that [id] in the response is the same as [id] in [ann].',
  ],
  [
    { path: 'a', compareToSourceId: 'ann', compareToSourcePath: 'b', operator: 'notEquals' },
    'Check that [a] in the response is not [b] in [ann].',
  ],
  [{ minimumId: 'ann' }, 'Check that the response has everything that is in [ann].'],
  [
    { validateProfileId: 'p', operator: 'notEquals' },
    'Check that the response does not conform to [http://example.org/P].',
  ],
  [
    { navigationLinks: false },
    'Check that the response does not have all of the links first, last and next.',
  ],
  [
    {
      operator: 'manualEval',
      defaultManualCompletion: 'skip',
      requirement: [{ linkUri: 'urn:r' }],
    },
    'A person judges this step. If nobody does, the result is [skip]. It tests the requirement [urn:r].',
  ],
  [{}, 'It names no standard check.'],
];

test.each(OPERATIONS)('the operation %j', (operation, sentence) => {
  expect(textOf(operationSentence(operation))).toBe(sentence);
});

test.each(ASSERTIONS)('the assertion %j', (assert, sentence) => {
  expect(textOf(assertionSentence(assert, SCRIPT))).toBe(sentence);
});

test.each(['r4', 'r4b', 'r5'])('those cases have every element that %s defines', (fhir) => {
  const besideTheSentence = ['id', 'extension', 'modifierExtension', 'label', 'description'];
  const untold = (element, cases) =>
    [
      ...definitionsOf(fhir).structureOf(`TestScript.setup.action.${element}`).members.keys(),
    ].filter((name) => !besideTheSentence.includes(name) && !cases.some(([it]) => name in it));
  expect([...untold('operation', OPERATIONS), ...untold('assert', ASSERTIONS)]).toEqual([]);
});

test.each([
  [
    { name: 'v', headerField: 'ETag', sourceId: 'r', defaultValue: '1' },
    '[v] is the header [ETag] of [r], or else [1].',
  ],
  [{ name: 'v', defaultValue: '1' }, '[v] is [1], unless the run gives it a value.'],
  [{ name: 'v', hint: 'A year' }, '[v] must be given for each run. Hint: A year'],
])('the variable %j', (variable, sentence) => {
  expect(textOf(variableSentence(variable))).toBe(sentence);
});
