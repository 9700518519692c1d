import { attachment, library, newUrl, resourcesIn, valuesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const server = useServer();
let author, reviewer;
beforeAll(async () => {
  [author, reviewer] = [await server.user('author'), await server.user('reviewer')];
});

test('a comment follows its lines when they move, and is outdated when they or its element change', async () => {
  const withLines = (...lines) => ({ content: [attachment('text/plain', lines.join('\r\n'))] });
  const draft = await author.create(library(withLines('one', 'two', 'three', 'four')));
  for (const target of ['#Library.content[0]:2-3', '#Library.description'])
    await reviewer.operate(draft, 'comment', { type: 'review', text: 'Hm.', target });
  async function after(fields) {
    await author.put(`Library/${draft.id}`, { ...draft, ...fields });
    return valuesIn((await author.operate(draft, 'comments')).body, 'comment').map(
      ({ outdated, currentTarget }) => (outdated ? 'outdated' : currentTarget),
    );
  }
  expect(await after(withLines('ONE', 'two', 'three'))).toEqual([
    '#Library.content[0]:2-3',
    '#Library.description',
  ]);
  expect(
    await after({ ...withLines('new', 'one', 'two', 'three'), description: 'Other.' }),
  ).toEqual(['#Library.content[0]:3-4', 'outdated']);
  expect(await after(withLines('one', 'two', 'THREE'))).toEqual([
    'outdated',
    '#Library.description',
  ]);
});

test('the queue is filtered by state, by type and by what waits for me', async () => {
  const other = await server.user('reviewer', 'other');
  const submit = async (name, input, resource = library({ name })) => {
    const draft = await author.create(resource);
    await author.operate(draft, 'submit-review', input);
    return draft;
  };
  await submit('Anyone');
  await submit('Assigned', { reviewer: 'other' });
  await reviewer.operate(await submit('Returned'), 'request-changes', { text: 'No.' });
  await reviewer.operate(await submit('Approved'), 'approve');
  await reviewer.operate(
    await submit('Codes', {}, { resourceType: 'ValueSet', name: 'Codes', status: 'draft' }),
    'review',
    { artifactAssessmentSummary: 'Seen.' },
  );
  const queue = async (client, filter) =>
    (await client.data(`{ reviewQueue(${filter}) { nodes { name } } }`)).reviewQueue.nodes
      .map(({ name }) => name)
      .join(' ');
  expect(await queue(author, 'first: 9')).toBe('Anyone Assigned Returned Approved Codes');
  expect([
    await queue(author, 'state: "approved"'),
    await queue(author, 'type: "ValueSet"'),
  ]).toEqual(['Approved', 'Codes']);
  expect(
    await Promise.all(
      [author, reviewer, other, server.admin, server.anonymous].map((client) =>
        queue(client, 'waitsForMe: true'),
      ),
    ),
  ).toEqual(['Returned', 'Anyone Codes', 'Anyone Assigned Codes', 'Anyone Approved Codes', '']);
});

test('in R5, threads and approvals are also valid ArtifactAssessments', async () => {
  const [writer, checker] = [author.on('r5'), reviewer.on('r5')];
  const draft = await writer.create(library());
  const [replyTo] = valuesIn(
    (
      await checker.operate(draft, 'comment', {
        type: 'review',
        text: 'Why?',
        target: '#Library.title',
        reference: 'urn:source',
      })
    ).body,
    'id',
  );
  await writer.operate(draft, 'comment', { replyTo, text: 'Because.' });
  await checker.operate(draft, 'approve');
  const found = resourcesIn((await writer.get('ArtifactAssessment', { artifact: draft.url })).body);
  expect(found).toMatchObject([
    {
      artifactReference: { reference: `Library/${draft.id}` },
      disposition: 'unresolved',
      content: [{ summary: 'Why?', component: [{ summary: 'Because.' }] }],
    },
    { approvalDate: expect.any(String), content: [{ author: { display: 'reviewer' } }] },
  ]);
  for (const assessment of found) {
    expect((await writer.get(`ArtifactAssessment/${assessment.id}`)).body).toEqual(assessment);
    expect(
      (await writer.post('$validate', assessment)).body.issue.filter(
        ({ severity }) => severity === 'error',
      ),
    ).toEqual([]);
  }
});

describe('$artifact-diff', () => {
  async function diff(older, newer, versions = ['1.0.0', '1.1.0'], make = library) {
    const url = newUrl();
    for (const [index, fields] of [older, newer].entries())
      await author.create(make({ url, version: versions[index], ...fields }));
    const { body } = await author.get('$artifact-diff', {
      source: `${url}|${versions[0]}`,
      target: `${url}|${versions[1]}`,
    });
    const changes = valuesIn(body, 'operation').filter(({ path }) => !path.endsWith('.version'));
    return {
      changes,
      models: valuesIn(body, 'modelChange'),
      reasons: valuesIn(body, 'breakingChange'),
      understated: valuesIn(body, 'understated')[0],
      url,
    };
  }
  const cql = (...lines) => ({ content: [attachment('text/cql', lines.join('\n'))] });

  test('goes by element, and an insertion does not show as a change of all that follows', async () => {
    const topics = (...texts) => ({ topic: texts.map((text) => ({ text })) });
    expect(
      await diff(
        { ...topics('a', 'b'), purpose: 'Gone.' },
        { ...topics('new', 'a', 'b'), title: 'New' },
      ),
    ).toMatchObject({
      reasons: [],
      changes: [
        { type: 'replace', path: 'Library.title', previousValue: 'Invented', value: 'New' },
        { type: 'insert', path: 'Library.topic[0]', value: '{"text":"new"}' },
        { type: 'delete', path: 'Library.purpose' },
      ],
    });
  });

  test('shows CQL as lines, and a removed public definition is breaking, whichever way it is asked', async () => {
    const { changes, reasons, understated, url } = await diff(
      cql('define "Kept": 1', 'define Gone: 2', 'define private Own: 3'),
      cql('define "Kept": 1', '// define Gone: 2'),
    );
    expect(changes).toEqual([
      {
        type: 'replace',
        path: 'Library.content[0].data',
        lines:
          '@@ -1,3 +1,2 @@\n define "Kept": 1\n-define Gone: 2\n-define private Own: 3\n+// define Gone: 2\n',
      },
    ]);
    expect([reasons, understated]).toEqual([['The definition "Gone" was removed.'], true]);
    expect(
      (
        await author.data(
          `{ artifactDiff(source: "${url}|1.1.0", target: "${url}|1.0.0") { breaking understated } }`,
        )
      ).artifactDiff,
    ).toEqual({ breaking: true, understated: true });
  });

  test.each([
    [['1.0.0', '2.0.0'], false],
    [['0.1.0', '0.2.0'], false],
    [['0.1.0', '0.1.1'], true],
    [['2023', '2024'], false],
  ])('a removed parameter between %j is understated: %s', async (versions, understated) => {
    expect(
      await diff({ parameter: [{ name: 'Age', use: 'in', type: 'integer' }] }, {}, versions),
    ).toMatchObject({ reasons: ['The parameter "Age" was removed.'], understated });
  });

  test('a removed message focus is breaking', async () => {
    const definition = (fields) => ({
      resourceType: 'MessageDefinition',
      status: 'draft',
      date: '2024',
      eventUri: 'urn:event',
      ...fields,
    });
    const focus = (...codes) => ({ focus: codes.map((code) => ({ code, min: 1 })) });
    expect(
      (await diff(focus('Task', 'Patient'), focus('Patient'), undefined, definition)).reasons,
    ).toEqual(['The message focus Task was removed.']);
  });

  test('shows a ModelInfo as types and elements', async () => {
    const model = (types) => ({
      content: [
        attachment(
          'application/xml',
          `<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" name="M">${types}</modelInfo>`,
        ),
      ],
    });
    const { changes, models, reasons } = await diff(
      model(
        '<typeInfo name="Old"/><typeInfo name="T"><element name="a" type="System.String"/></typeInfo>',
      ),
      model(
        '<typeInfo name="T"><element name="a" type="System.Code"/><element name="b" type="System.Date"/></typeInfo>',
      ),
    );
    expect([changes, reasons.length]).toEqual([
      [{ type: 'replace', path: 'Library.content[0].data' }],
      2,
    ]);
    expect(models).toEqual([
      { change: 'removed', type: 'Old' },
      {
        change: 'changed',
        type: 'T',
        element: 'a',
        previousValue: 'System.String',
        value: 'System.Code',
      },
      { change: 'added', type: 'T', element: 'b', value: 'System.Date' },
    ]);
  });

  test('compares revisions', async () => {
    const draft = await author.create(library());
    await author.put(`Library/${draft.id}`, { ...draft, title: 'Second' });
    const { body } = await author.operate(draft, 'artifact-diff', {
      target: `Library/${draft.id}/_history/1`,
    });
    expect(valuesIn(body, 'operation')).toEqual([
      { type: 'replace', path: 'Library.title', previousValue: 'Second', value: 'Invented' },
    ]);
  });
});
