import { checkResourceType, checkUri, type Template } from '../../authoring/new/template';

const template: Template = {
  label: 'Message definition',
  purpose: 'A message between systems: the event that sends it, and what it must carry.',
  questions: [
    {
      name: 'event',
      label: 'Event',
      hint: 'The address that names the event in each message, such as https://example.org/events/admitted.',
      check: checkUri,
      element: 'eventUri',
    },
    {
      name: 'focus',
      label: 'Resource that it carries',
      hint: 'A FHIR resource type, such as Encounter.',
      isShort: true,
      check: checkResourceType,
      element: 'focus[0].code',
    },
    {
      name: 'count',
      label: 'How many',
      isShort: true,
      options: { one: 'Exactly one', many: 'One or more' },
    },
    {
      name: 'category',
      label: 'If it arrives twice',
      options: {
        notification: 'No harm is done: it is a notification',
        consequence: 'It must be acted on only once, as an order is',
        currency: 'It is answered afresh, as a query is',
      },
    },
    {
      name: 'response',
      label: 'The receiver responds',
      options: {
        never: 'Never',
        always: 'Always',
        'on-error': 'Only if it fails',
        'on-success': 'Only if it succeeds',
      },
    },
  ],
  build: (metadata, answer) => [
    {
      resourceType: 'MessageDefinition',
      ...metadata,
      eventUri: answer('event'),
      category: answer('category'),
      focus: [{ code: answer('focus'), min: 1, max: answer('count') === 'one' ? '1' : '*' }],
      responseRequired: answer('response'),
    },
  ],
};

export default template;
