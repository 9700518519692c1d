import { readFileSync } from 'node:fs';
import { inProject } from '../../support/command.js';
import { describeOnSqliteUnlessFull } from '../../support/databases.js';
import { newUrl } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { describeWithShared, inShared } from '../../support/shared.js';
import { issuesIn, saying } from './issues.js';

const SAMPLES = 'http://example.org/hydration/MessageDefinition';
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** The sample order, after `change` has had its header, its Task and the Bundle. */
function order(change = () => {}) {
  const bundle = readJson(inProject('artifacts/orders/Bundle-sample-order.json'));
  change(bundle.entry[0].resource, bundle.entry[1].resource, bundle);
  return bundle;
}

const definition = (fields) => ({
  resourceType: 'MessageDefinition',
  url: newUrl('MessageDefinition'),
  status: 'draft',
  date: '2026',
  eventUri: newUrl('event'),
  ...fields,
});

const messageOf = (eventUri, resources) => ({
  resourceType: 'Bundle',
  type: 'message',
  entry: [
    {
      resourceType: 'MessageHeader',
      eventUri,
      source: { endpoint: 'http://example.org/source' },
      focus: resources.map((_, n) => ({ reference: `${resources[n].resourceType}/r${n + 1}` })),
    },
    ...resources,
  ].map((resource, n) => ({
    fullUrl: `http://example.org/fhir/${resource.resourceType}/r${n}`,
    resource: { ...resource, id: `r${n}` },
  })),
});

describeOnSqliteUnlessFull('checking a message', (database) => {
  const server = useServer({ database, flags: ['--samples', '--anonymous', 'released'] });
  const check = (message, id) =>
    server.admin.post(`MessageDefinition/${id ? `${id}/` : ''}$check-message`, message);
  const errorsOf = async (message, id) =>
    issuesIn(await check(message, id)).map(({ rule, path }) => `${rule} ${path}`);

  test('the sample order passes, by its event and on the instance, in JSON and XML', async () => {
    const xml = (await server.admin.get('Bundle/sample-order', { _format: 'xml' })).text;
    const inXml = await server.admin.post('MessageDefinition/$check-message', xml, {
      'content-type': 'application/fhir+xml',
      accept: 'application/fhir+json',
    });
    for (const answer of [await check(order()), await check(order(), 'new-order'), inXml]) {
      expect([answer.status, issuesIn(answer), issuesIn(answer, 'warning')]).toEqual([200, [], []]);
      expect(answer.text).toContain(`${SAMPLES}/NewOrder|1.0.0`);
    }
  });

  test('references that lead outside the Bundle are warnings on request', async () => {
    const withOutside = (focus) =>
      order((header, task) => {
        task.requester = { reference: 'Practitioner/elsewhere' };
        if (focus) header.focus = [{ reference: focus }];
      });
    const leniently = (message) =>
      server.admin.post('MessageDefinition/$check-message?outsideReferences=warning', message);
    expect(await errorsOf(withOutside())).toEqual([saying('message-reference')]);
    const answer = await leniently(withOutside('Task/elsewhere'));
    expect([issuesIn(answer), issuesIn(answer, 'warning')]).toMatchObject([
      [],
      [{ rule: 'message-reference' }, { rule: 'message-reference' }],
    ]);
    expect(issuesIn(await leniently(withOutside('Patient/elsewhere')))).toMatchObject([
      { rule: 'message-focus-count' },
      { rule: 'reference-target' },
    ]);
    const query =
      'query ($m: JSON!) { checkMessage(message: $m, outsideReferences: "warning") { valid } }';
    expect(await server.admin.data(query, { m: withOutside() })).toEqual({
      checkMessage: { valid: true },
    });
  });

  test.each([
    ['no focus', (header) => delete header.focus, 'message-focus-count MessageHeader.focus'],
    [
      'two in focus',
      (header, task, { entry }) =>
        header.focus.push({
          reference:
            entry[
              entry.push({
                fullUrl: 'urn:uuid:5a3b1c70-0000-4000-8000-000000000009',
                resource: task,
              }) - 1
            ].fullUrl,
        }),
      'message-focus-count MessageHeader.focus',
    ],
    [
      'a focus of another type',
      (header, _, { entry }) => (header.focus[0].reference = entry[2].fullUrl),
      'message-focus-type MessageHeader.focus',
    ],
    [
      'a focus that is not there',
      (header) => (header.focus[0].reference = 'http://example.org/Task/1'),
      'message-reference MessageHeader.focus[0]',
    ],
    [
      'a Task with no code',
      (_, task) => delete task.code,
      /^cardinality Bundle.entry\[1\].resource/,
    ],
    [
      'a Task that is about no order',
      (_, task) => (task.focus = task.for),
      'reference-target Bundle.entry[1].resource.focus',
    ],
    [
      'a dangling reference',
      (_, task) => (task.for.reference = 'Patient/nobody'),
      'message-reference Bundle.entry[1].resource.for',
    ],
    [
      'a wrong event',
      (header) => (header.eventCoding.code = 'order-update'),
      'message-event MessageHeader.event',
    ],
    ['the header last', (_, __, { entry }) => entry.reverse(), 'message-header Bundle.entry[0]'],
    [
      'another type of Bundle',
      (_, __, bundle) => (bundle.type = 'collection'),
      'message-type Bundle.type',
    ],
  ])('an order with %s gets its finding', async (_, change, expected) => {
    expect(await errorsOf(order(change), 'new-order')).toContainEqual(
      typeof expected === 'string' ? expected : saying(expected),
    );
  });

  test("the header's definition comes before the event, and one that is missing has no substitute", async () => {
    expect(
      await errorsOf(order((header) => (header.definition = `${SAMPLES}/OrderUpdate`))),
    ).toEqual(['message-event MessageHeader.event']);
    expect(
      await errorsOf(order((header) => (header.definition = `${SAMPLES}/NewOrder|2.0.0`))),
    ).toEqual(['message-definition MessageHeader.definition']);
    expect(await errorsOf(order((header) => (header.eventCoding.code = 'unheard-of')))).toEqual([
      'message-event MessageHeader.event',
    ]);
  });

  test('an event leads to the latest definition that the caller sees, and not to one of several', async () => {
    const old = await server.admin.create(definition({ version: '1.9' }));
    await server.admin.create({ ...old, version: '1.10' });
    const message = messageOf(old.eventUri, [{ resourceType: 'Patient' }]);
    expect((await check(message)).text).toContain(`${old.url}|1.10`);
    expect(
      (await server.anonymous.post('MessageDefinition/$check-message', message)).text,
    ).not.toContain(old.url);
    await server.admin.create(definition({ eventUri: old.eventUri }));
    expect(issuesIn(await check(message))).toMatchObject([{ message: saying('Several') }]);
  });

  test('a response must be one that its request allows', async () => {
    const response = (code, named) =>
      order((header) =>
        Object.assign(header, {
          eventCoding: { ...header.eventCoding, code },
          response: { identifier: 'a', code: 'ok' },
          definition: named,
        }),
      );
    for (const id of [undefined, 'new-order', 'order-update'])
      expect(await errorsOf(response('order-update'), id)).toEqual([]);
    for (const id of [undefined, 'new-order'])
      expect(await errorsOf(response('new-order'), id)).toEqual([
        'message-response MessageHeader.response',
      ]);
    expect(
      await errorsOf(response('order-update', `${SAMPLES}/HydrationReminder`), 'new-order'),
    ).toContain('message-response MessageHeader.response');
  });

  test('where a type is listed with two profiles, each needs a resource of its own, in any order', async () => {
    const requiring = async (element) =>
      (
        await server.admin.create({
          resourceType: 'StructureDefinition',
          url: newUrl('StructureDefinition'),
          name: 'Invented',
          status: 'draft',
          kind: 'resource',
          abstract: false,
          type: 'Patient',
          baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Patient',
          derivation: 'constraint',
          differential: {
            element: [{ id: `Patient.${element}`, path: `Patient.${element}`, min: 1 }],
          },
        })
      ).url;
    const profiles = [await requiring('gender'), await requiring('active')];
    const { eventUri } = await server.admin.create(
      definition({
        focus: profiles.map((profile) => ({ code: 'Patient', profile, min: 1, max: '1' })),
      }),
    );
    const [one, both] = [
      { resourceType: 'Patient', gender: 'other' },
      { resourceType: 'Patient', gender: 'other', active: true },
    ];
    expect(await errorsOf(messageOf(eventUri, [both, one]))).toEqual([]);
    expect(issuesIn(await check(messageOf(eventUri, [one, one])))[0].message).toContain(
      profiles[1],
    );
  });

  test('a definition whose focus is a Bundle is not taken for a list of everything', async () => {
    const { eventUri } = await server.admin.create(
      definition({ focus: [{ code: 'Bundle', min: 1, max: '1' }] }),
    );
    expect(
      await errorsOf(messageOf(eventUri, [{ resourceType: 'Bundle', type: 'collection' }])),
    ).toEqual([]);
    expect(await errorsOf(messageOf(eventUri, [{ resourceType: 'Patient' }]))).toContain(
      'message-focus-count MessageHeader.focus',
    );
  });

  test('what is no Bundle is refused, and a mangled one gets findings', async () => {
    expect([(await check({ resourceType: 'Patient' })).status, (await check()).status]).toEqual([
      400, 400,
    ]);
    for (const entry of [
      undefined,
      7,
      [null, { resource: 1 }],
      [
        {
          resource: {
            resourceType: 'MessageHeader',
            focus: 3,
            eventCoding: [],
            definition: '|',
            response: 1,
          },
        },
        { resource: { resourceType: 'Nope' } },
      ],
    ]) {
      const answer = await check({ resourceType: 'Bundle', type: 'message', entry }, 'new-order');
      expect([answer.status, issuesIn(answer).length > 0]).toEqual([200, true]);
    }
  });

  test('GraphQL gives the definition and the findings', async () => {
    const query =
      'query($message: JSON!) { checkMessage(message: $message) { valid definition { id } findings { severity path } } }';
    expect((await server.admin.data(query, { message: order() })).checkMessage).toMatchObject({
      valid: true,
      definition: { id: 'new-order' },
    });
    const { checkMessage } = await server.admin.data(query, {
      message: JSON.stringify(order((header) => delete header.focus)),
    });
    expect([checkMessage.valid, checkMessage.findings[0]]).toEqual([
      false,
      { severity: 'error', path: 'MessageHeader.focus' },
    ]);
  });
});

describeWithShared('real messages', () => {
  const server = useServer();
  const file = (name) => inShared('corpus', 'messages', `${name}.json`);
  const DEFINITION = 'MessageDefinition_ServiceRequest-request_CaseTransfer';
  const check = (message, id) =>
    server.admin.post(`MessageDefinition/${id ? `${id}/` : ''}$check-message`, message);
  const mended = () => ({ ...readJson(file(DEFINITION)).entry[0].resource, useContext: undefined });

  test('their flaws are named', async () => {
    expect(
      (await server.command('import', file(DEFINITION), '--json')).json.refused[0].reason,
    ).toContain('useContext[0].code');
    expect(issuesIn(await check(readJson(file('POST-body'))))).toMatchObject([
      { message: saying('bars-message-booking-request') },
    ]);
    const paths = issuesIn(await check(readJson(file('POST-success')))).map(({ path }) => path);
    expect(paths).toEqual(
      expect.arrayContaining([
        'Bundle.entry[3].resource.Schedule',
        'Bundle.entry[0].resource.destination[0].receiver',
      ]),
    );
  });

  test('a focus that lists the whole Bundle is recognised, and a message that fits it passes', async () => {
    const message = readJson(file('POST-body'));
    const { id, focus } = await server.admin.create(mended());
    expect(issuesIn(await check(message, id)).map(({ rule }) => rule)).toEqual(
      expect.arrayContaining(['message-event', 'message-focus-count']),
    );

    const { eventCoding, definition: url } = message.entry[0].resource;
    const listed = message.entry.map(({ resource }) => ({
      code: resource.resourceType,
      profile: resource.meta.profile.at(-1),
      min: 1,
      max: '1',
    }));
    await server.admin.create({ ...mended(), url, eventCoding, focus: [focus[0], ...listed] });
    const answer = await check(message);
    expect(issuesIn(answer)).toEqual([]);
    expect(issuesIn(answer, 'information').map(({ rule }) => rule)).toContain(
      'message-focus-assumed',
    );
    message.entry.pop();
    expect(issuesIn(await check(message)).map((it) => it.message)).toContainEqual(
      saying('exactly 3 Organization in the Bundle, but the message has 2'),
    );
  });
});
