import type { JsonObject } from '../../../../src/fhir/json';
import {
  checkResourceType,
  matching,
  type Answer,
  type Template,
} from '../../authoring/new/template';

const RESPONSES: Record<string, string> = {
  okay: '200 OK',
  notFound: '404 Not Found',
  forbidden: '403 Forbidden',
  gone: '410 Gone',
};

const isRead = (answer: Answer) => answer('request') === 'read';

function operationOf(answer: Answer): JsonObject {
  const query = answer('query').replace(/^\?/, '');
  return {
    type: {
      system: 'http://terminology.hl7.org/CodeSystem/testscript-operation-codes',
      code: answer('request'),
    },
    resource: answer('resource'),
    accept: 'json',
    encodeRequestUrl: true,
    // An operation needs parameters, so a search of everything asks for one match.
    params: isRead(answer) ? `/${answer('id')}` : `?${query || '_count=1'}`,
  };
}

function assertsOf(answer: Answer): JsonObject[] {
  const [response, expression] = [answer('response'), answer('expression')];
  const stopTestOnFail = answer('fhir') === 'R5' ? true : undefined;
  return [
    { description: `The server answers ${RESPONSES[response] ?? ''}.`, response },
    ...(expression ? [{ expression }] : []),
  ].map((assert) => ({ ...assert, stopTestOnFail, warningOnly: false }));
}

const template: Template = {
  label: 'Test script',
  purpose: 'A test of a FHIR server: a request, and what the answer must be.',
  questions: [
    {
      name: 'request',
      label: 'Request',
      isShort: true,
      options: { search: 'Search for resources', read: 'Read one resource' },
    },
    {
      name: 'resource',
      label: 'Resource type',
      hint: 'Such as Patient.',
      isShort: true,
      check: checkResourceType,
      element: 'test[0].action[0].operation.resource',
    },
    {
      name: 'id',
      label: 'Id to read',
      isAsked: isRead,
      check: matching(
        /^[A-Za-z0-9.-]{1,64}$/,
        'An id has up to 64 letters, digits, dots and hyphens.',
      ),
    },
    {
      name: 'query',
      label: 'Search parameters',
      hint: 'Such as family=Smith&gender=female.',
      isOptional: true,
      isAsked: (answer) => !isRead(answer),
      check: (query) =>
        query.includes('${')
          ? 'A new script has no variables, so give the value itself.'
          : undefined,
      element: 'test[0].action[0].operation.params',
    },
    { name: 'response', label: 'Expected answer', options: RESPONSES },
    {
      name: 'expression',
      label: 'What must be true of the answer',
      hint: 'In FHIRPath, such as Bundle.entry.exists().',
      isOptional: true,
      element: 'test[0].action[2].assert',
    },
  ],
  build: (metadata, answer) => [
    {
      resourceType: 'TestScript',
      ...metadata,
      test: [
        {
          name: `${isRead(answer) ? 'Read' : 'Search for'} ${answer('resource')}`,
          action: [
            { operation: operationOf(answer) },
            ...assertsOf(answer).map((assert) => ({ assert })),
          ],
        },
      ],
    },
  ],
};

export default template;
