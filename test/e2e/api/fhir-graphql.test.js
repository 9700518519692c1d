import { buildClientSchema, getIntrospectionQuery, parse, validate, validateSchema } from 'graphql';
import { describeOnBothDatabases } from '../../support/databases.js';
import { library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const BASE = 'http://example.org/graphql/Library';
const RESPONSE = 'application/graphql-response+json';
const JSON_BODY = { 'content-type': 'application/json' };
const note = (valueString) => ({ extension: [{ url: 'urn:note', valueString }] });
const released = (id, fields) =>
  library({ id, url: `${BASE}/${id}`, name: id, status: 'active', ...fields });
const observation = (id, reference, fields) => ({
  resourceType: 'Observation',
  id,
  status: 'final',
  code: { text: 'Invented' },
  subject: { reference },
  ...fields,
});
const USERS = ['a', 'b', 'c', 'd', 'e'];

// All of it is invented.
const RESOURCES = [
  {
    resourceType: 'Patient',
    id: 'ada',
    active: true,
    birthDate: '1990-01-02',
    _birthDate: note('Guessed'),
    name: [
      { use: 'official', family: 'Quill', given: ['Ada', 'Mae'], _given: [null, note('Unused')] },
      { use: 'nickname', given: ['Addy'] },
      { use: 'maiden', family: 'Reed', given: ['Ada'] },
    ],
  },
  { resourceType: 'Group', id: 'ward', type: 'person', actual: true, name: 'Ward' },
  observation('of-ada', 'Patient/ada'),
  observation('of-ward', 'Group/ward'),
  observation('of-nobody', 'Patient/nobody'),
  observation('of-inner', '#inner', {
    contained: [{ resourceType: 'Patient', id: 'inner', active: false }],
  }),
  {
    resourceType: 'Bundle',
    id: 'bundle',
    type: 'collection',
    entry: [
      {
        fullUrl: 'http://example.org/fhir/Patient/ada',
        resource: { resourceType: 'Patient', id: 'ada', gender: 'other' },
      },
      { resource: observation('bundled', 'Patient/ada') },
    ],
  },
  released('old', { url: `${BASE}/Common`, title: 'One, two' }),
  released('new', { url: `${BASE}/Common`, version: '2.0.0' }),
  released('hidden', {
    status: 'draft',
    relatedArtifact: [{ type: 'depends-on', resource: `${BASE}/Common` }],
  }),
  ...USERS.map((id) =>
    released(id, {
      publisher: 'Users',
      relatedArtifact: [
        { type: 'depends-on', resource: `${BASE}/Common${id === 'a' ? '|1.0.0' : ''}` },
      ],
    }),
  ),
  {
    resourceType: 'Measure',
    id: 'measure',
    url: 'http://example.org/graphql/Measure/M',
    status: 'active',
    library: [`${BASE}/Common|1.0.0`, `${BASE}/hidden`],
  },
];

const ids = (text) => text.split(' ').map((id) => ({ id }));

describeOnBothDatabases("FHIR's GraphQL", (database) => {
  const server = useServer({
    database,
    flags: ['--anonymous', 'released', '--log-level', 'trace', '--max-page-size', '7'],
  });
  beforeAll(async () => {
    for (const resource of RESOURCES) {
      const { status, text } = await server.admin.put(
        `${resource.resourceType}/${resource.id}`,
        resource,
      );
      if (status !== 201) throw new Error(text);
    }
  });
  const ask = (on, query, { client = server.admin, ...rest } = {}) =>
    client.post(`${on}${on && '/'}$graphql`, { query, ...rest }, JSON_BODY);
  async function data(...asked) {
    const { status, body, text } = await ask(...asked);
    if (status !== 200) throw new Error(text);
    return body.data;
  }

  test.each([
    [
      '',
      '{ Patient(id: ada) { resourceType __typename active gender } }',
      { Patient: { resourceType: 'Patient', __typename: 'Patient', active: true } },
    ],
    ['', '{ LibraryList(_id: [a, "b"], _sort: "-name") { id } }', { LibraryList: ids('b a') }],
    ['', '{ LibraryList(title: "One, t") { id } }', { LibraryList: ids('old') }],
    ['', '{ LibraryList(name: none) { id } }', { LibraryList: [] }],
    ['', `{ LibraryList(depends_on: "${BASE}/Common|1.0.0") { id } }`, { LibraryList: ids('a') }],
    ['', '{ LibraryList(_search: "depends-on.version=1.0.0") { id } }', { LibraryList: ids('a') }],
    ['', '{ LibraryList(_count: 2, _offset: 3) { id } }', { LibraryList: ids('a b') }],
    [
      '',
      `{ LibraryList(publisher: Users, fhirpath: "id > 'b'", _offset: 1, _count: 1) { id } }`,
      { LibraryList: ids('d') },
    ],
    [
      'Observation/of-ada',
      '{ subject { reference resource { active } } }',
      { subject: { reference: 'Patient/ada', resource: { active: true } } },
    ],
    [
      'Observation/of-ward',
      '{ subject { resource { ...on Patient { active } ...on Group { name } ...on DomainResource { id } } } }',
      { subject: { resource: { name: 'Ward', id: 'ward' } } },
    ],
    [
      'Observation/of-ward',
      '{ subject { resource(type: Patient) { active } resource(type: Group) { name } } }',
      { subject: { resource: { name: 'Ward' } } },
    ],
    [
      'Observation/of-nobody',
      '{ subject { resource(optional: true) { id } other: resource(type: Group) { id } } }',
      { subject: {} },
    ],
    [
      'Observation/of-inner',
      '{ subject { resource { id active } } }',
      { subject: { resource: { id: 'inner', active: false } } },
    ],
    [
      'Bundle/bundle',
      '{ entry(_offset: 1) { resource { subject { resource { gender } } } } }',
      { entry: [{ resource: { subject: { resource: { gender: 'other' } } } }] },
    ],
    [
      'Measure/measure',
      '{ _library { resource { id } } }',
      { _library: [{ resource: { id: 'old' } }, { resource: { id: 'hidden' } }] },
    ],
    [
      'Patient/ada',
      '{ ObservationList(_reference: subject) { id } }',
      { ObservationList: ids('of-ada') },
    ],
    [
      '',
      `{ LibraryList(url: "${BASE}/Common") { users: LibraryList(_reference: depends_on, status: active, _sort: "-name", _count: 3) { id } } }`,
      { LibraryList: [{ users: ids('a') }, { users: ids('e d c') }] },
    ],
  ])('on "%s", %s', async (on, query, expected) => {
    expect(await data(on, query)).toEqual(expected);
  });

  test('a connection is paged by its cursors, and one of reverse references from the root', async () => {
    const fields =
      'count offset pagesize first previous next last edges { mode score resource { id } }';
    const at = async (cursor) =>
      (
        await data(
          '',
          `query ($cursor: String) { page: LibraryConnection(cursor: $cursor) { ${fields} } }`,
          { variables: { cursor } },
        )
      ).page;
    const summary = ({ offset, edges, previous, next }) => [
      offset,
      edges.map(({ resource }) => resource.id).join(''),
      !!previous,
      !!next,
    ];
    const start = async (on, args) =>
      (await data(on, `{ page: LibraryConnection(${args}, _sort: name, _count: 2) { ${fields} } }`))
        .page;

    const first = await start('', 'publisher: Users');
    expect(first).toMatchObject({
      count: 5,
      pagesize: 2,
      edges: [{ mode: 'match' }, { mode: 'match' }],
    });
    const second = await at(first.next);
    const pages = [
      first,
      second,
      await at(second.next),
      await at(second.previous),
      await at(first.last),
      await at(second.first),
    ];
    const [ab, cd, e] = [
      [0, 'ab', false, true],
      [2, 'cd', true, true],
      [4, 'e', true, false],
    ];
    expect(pages.map(summary)).toEqual([ab, cd, e, ab, e, ab]);

    const users = await start('Library/new', '_reference: "depends-on", status: active');
    expect([users.count, summary(users), summary(await at(users.next))]).toEqual([
      4,
      [0, 'bc', false, true],
      [2, 'de', true, false],
    ]);
  });

  test('a draft is answered as what does not exist', async () => {
    const client = server.anonymous;
    const answerFor = async (id) => [
      (await ask('', `{ Library(id: "${id}") { id } }`, { client })).text.replaceAll(id, 'ID'),
      (await ask(`Library/${id}`, '{ id }', { client })).text.replaceAll(id, 'ID'),
    ];
    expect(await answerFor('hidden')).toEqual(await answerFor('absent'));
    const query = `{ LibraryList(name: hidden) { id }
      Library(id: new) { LibraryConnection(_reference: depends_on) { count } }
      Measure(id: measure) { _library { resource(optional: true) { id } } } }`;
    expect(await data('', query, { client })).toEqual({
      LibraryList: [],
      Library: { LibraryConnection: { count: 4 } },
      Measure: { _library: [{ resource: { id: 'old' } }, {}] },
    });
  });

  test('five resources take no more queries than two', async () => {
    const queriesFor = (count) =>
      server.queriesOf(() =>
        data(
          '',
          `{ LibraryList(publisher: Users, _count: ${count}) { relatedArtifact { _resource { resource {
          LibraryList(_reference: depends_on) { id } } } } } }`,
        ),
      );
    expect(await queriesFor(5)).toBeLessThanOrEqual(await queriesFor(2));
  });

  // The rest runs no SQL of its own.
  if (database !== 'sqlite') return;

  test.each([
    ['{ name(use: official) { family } }', { name: [{ family: 'Quill' }] }],
    ['{ name(given: Ada, _offset: 1, _count: 1) { use } }', { name: [{ use: 'maiden' }] }],
    [
      '{ name(fhirpath: "family.empty() and %resource.active") { use } }',
      { name: [{ use: 'nickname' }] },
    ],
    [
      '{ birthDate _birthDate { extension(url: "urn:note") { is: valueString } } }',
      { birthDate: '1990-01-02', _birthDate: { extension: [{ is: 'Guessed' }] } },
    ],
    [
      '{ name @first { _given { extension { valueString } } } }',
      { name: [{ _given: [null, { extension: [{ valueString: 'Unused' }] }] }] },
    ],
    [
      '{ name @first { use } name @first { ...F } } fragment F on HumanName { family }',
      { name: [{ use: 'official', family: 'Quill' }] },
    ],
    [
      'query ($no: Boolean = false) { id @skip(if: true) active @include(if: $no) ... @skip(if: $no) { birthDate } }',
      { birthDate: '1990-01-02' },
    ],
    [
      '{ name @flatten { given family } }',
      { given: ['Ada', 'Mae', 'Addy', 'Ada'], family: ['Quill', 'Reed'] },
    ],
    ['{ name @flatten { given @first } }', { given: ['Ada', 'Addy', 'Ada'] }],
    [
      '{ name @flatten @first { given family @singleton } }',
      { given: ['Ada', 'Mae'], family: 'Quill' },
    ],
    [
      '{ name @flatten @slice(path: "use") { family @singleton } }',
      { 'family.official': 'Quill', 'family.maiden': 'Reed' },
    ],
    [
      '{ name(_count: 2) @flatten @slice(path: "$index") { given @slice(path: "$index") } }',
      { 'given.0.0': ['Ada'], 'given.0.1': ['Mae'], 'given.1.0': ['Addy'] },
    ],
    [
      '{ name(use: maiden) @slice(path: "use") @singleton { family } }',
      { 'name.maiden': { family: 'Reed' } },
    ],
    ['{ __proto__: id }', JSON.parse('{"__proto__": "ada"}')],
  ])('on a Patient, %s', async (query, expected) => {
    expect(await data('Patient/ada', query)).toEqual(expected);
  });

  const nested = (levels) => `{ ${'extension { '.repeat(levels)} url ${'}'.repeat(levels)} }`;
  const doubling = Array.from(
    { length: 10 },
    (_, n) =>
      `fragment F${n} on Extension { ${[...'abcd'].map((it) => `${it}: extension { ...F${n + 1} }`).join(' ')} }`,
  );
  test.each([
    [
      'Patient/ada',
      '{ name { famly } }',
      400,
      'HumanName has no field "famly" in FHIR R4. Did you mean "family"?',
    ],
    ['', '{ LibraryList(name: none) { colour } }', 400, 'Library has no field "colour"'],
    [
      'Observation/of-ada',
      '{ subject { resource { colour } } }',
      400,
      'No resource type has the field "colour"',
    ],
    [
      'Observation/of-ada',
      '{ subject { resource { ...on Group { colour } } } }',
      400,
      'Group has no field "colour"',
    ],
    [
      'Observation/of-ward',
      '{ subject { resource { birthDate } } }',
      400,
      'Group has no field "birthDate"',
    ],
    [
      'Observation/of-nobody',
      '{ subject { resource { id } } }',
      404,
      'Patient/nobody leads to no resource',
    ],
    ['', '{ LibraryList(colour: red) { id } }', 400, 'Query.LibraryList has no argument "colour"'],
    ['', '{ LibraryList(date: soon) { id } }', 400, '"soon" is not a date'],
    ['', '{ LibraryList(_count: -1) { id } }', 400, 'a whole number'],
    ['', '{ LibraryList { id } }', 413, 'use LibraryConnection'],
    ['', '{ LibraryConnection(cursor: "abc") { count } }', 400, 'The cursor'],
    ['', '{ Library { id } }', 400, 'needs the argument id'],
    ['Patient/ada', '{ ObservationList { id } }', 400, 'needs _reference'],
    ['Patient/ada', '{ active(fhirpath: "true") }', 400, 'Patient.active has no argument'],
    ['Patient/ada', '{ name }', 400, 'needs a selection'],
    ['Patient/ada', '{ active { id } }', 400, 'has no fields'],
    ['Patient/ada', '{ id: active id }', 400, 'Two different selections are named "id"'],
    ['Patient/ada', '{ id @loud }', 400, '@loud'],
    ['Patient/ada', '{ ...F } fragment F on Patient { ...F }', 400, 'within itself'],
    ['Patient/ada', 'query ($use: String!) { name(use: $use) { use } }', 400, '$use needs a value'],
    ['Patient/ada', '{ photo(fhirpath: "((") { url } }', 400, 'The FHIRPath "(("'],
    ['Patient/ada', '{ name @flatten { family @singleton } }', 400, 'has 2 values'],
    ['Patient/ada', '{ use: active name @flatten { use } }', 400, 'mix the types boolean and code'],
    ['', 'mutation { PatientDelete(id: ada) }', 400, '$graphql runs no mutation'],
    ['Patient/ada', nested(12), 413, 'depth of 13'],
    ['Patient/ada', `{ ${'id '.repeat(5000)} }`, 400, '5000 tokens'],
    [
      'Patient/ada',
      `{ extension { ...F0 } } ${doubling.join(' ')} fragment F10 on Extension { url }`,
      413,
      "query's cost",
    ],
  ])('refusal %#: on "%s"', async (on, query, status, message) => {
    const answer = await ask(on, query);
    const [error] = answer.body.errors;
    expect([answer.status, answer.body.data, error.message]).toEqual([
      status,
      undefined,
      expect.stringContaining(message),
    ]);
    expect(error.extensions.resource.issue[0].diagnostics).toContain(message);
  });

  test('an error has its line and column', async () => {
    const { body } = await ask('Patient/ada', '{\n  name { famly }\n}');
    expect(body.errors[0].locations).toEqual([{ line: 2, column: 10 }]);
  });

  test('a query comes by GET, as a document, as Parameters or in a batch', async () => {
    const [path, query] = ['Patient/ada/$graphql', '{ id }'];
    const named = 'query A { active } query B($no: Boolean) { id active @include(if: $no) }';
    const answers = [
      await server.admin.get(path, {
        query: named,
        operationName: 'B',
        variables: '{"no": false}',
      }),
      await server.admin.post(path, query, { 'content-type': 'application/graphql' }),
      await server.admin.post(`${path}?query=${query}`),
      await server.admin.operate({ resourceType: 'Patient', id: 'ada' }, 'graphql', { query }),
    ];
    for (const { headers, text } of answers)
      expect([headers['content-type'], text]).toEqual([
        'application/json; charset=utf-8',
        '{"data":{"id":"ada"}}',
      ]);
    const entry = [query, '{ colour }'].map((it) => ({
      request: { method: 'GET', url: `${path}?query=${it}` },
    }));
    const { body } = await server.admin.post('', { resourceType: 'Bundle', type: 'batch', entry });
    expect([atob(body.entry[0].resource.data), body.entry[1].response.status]).toEqual([
      answers[0].text,
      '400 Bad Request',
    ]);
  });

  test('a decimal keeps its digits, and a reference to a revision gives that revision', async () => {
    const client = server.admin.on('r5');
    for (const gender of ['other', 'unknown'])
      await client.put('Patient/p', { resourceType: 'Patient', id: 'p', gender });
    const measured = observation('o', `${server.address}/fhir/r5/Patient/p/_history/1`, {
      valueQuantity: { value: 0.7 },
    });
    await client.put('Observation/o', JSON.stringify(measured).replace('0.7', '0.700'));
    const { text } = await ask(
      'Observation/o',
      '{ valueQuantity(value: 0.700) { value } subject @flatten { resource @flatten { gender } } }',
      { client },
    );
    expect(text).toBe('{"data":{"valueQuantity":{"value":0.700},"gender":"other"}}');
  });

  test.each(['r4', 'r4b', 'r5'])(
    'in %s, every type is listed with it and can be searched',
    async (fhir) => {
      const client = server.admin.on(fhir);
      const [rest] = (await client.get('metadata')).body.rest;
      const lacking = [rest, ...rest.resource].filter(
        ({ operation }) => !operation.some(({ name }) => name === 'graphql'),
      );
      const types = rest.resource.map(({ type }) => type);
      const found = await data(
        '',
        `{ ${types.map((type) => `${type}: ${type}List(_count: 1) { id }`).join(' ')} }`,
        { client },
      );
      expect([lacking, Object.keys(found)]).toEqual([[], types]);
    },
  );

  test('introspection gives a valid schema, which takes the queries that run', async () => {
    const schema = buildClientSchema(await data('', getIntrospectionQuery()));
    const query = `{ Patient(id: "ada") { name(use: "official") @flatten { given } ObservationList(_reference: "subject") {
      subject { resource(type: Patient) { ... on Patient { id } } } } } LibraryConnection(name: "a") { edges { resource { id } } } }`;
    expect([
      validateSchema(schema),
      validate(schema, parse(query)),
      (await ask('', query)).status,
    ]).toEqual([[], [], 200]);
    const mixed =
      'query ($name: String!) { id __schema { queryType { name } } t: __type(name: $name) { kind } }';
    expect(await data('Patient/ada', mixed, { variables: { name: 'PatientContact' } })).toEqual({
      id: 'ada',
      __schema: { queryType: { name: 'Patient' } },
      t: { kind: 'OBJECT' },
    });
  });

  test.each([
    [{ query: `{ resolve(canonical: "${BASE}/a") { id } }` }, 200],
    [{ query: '{ tokens { id } }' }, 200],
    [{ query: '{ colour }' }, 400],
    [{ query: '{ viewer ' }, 400],
    [{ query: 'query ($c: String!) { resolve(canonical: $c) { id } }' }, 400],
    [{ query: '{ __typename }', operationName: 'Absent' }, 400],
  ])('/graphql answers %j in the media type that is asked for', async (request, status) => {
    for (const type of ['application/json', RESPONSE, 'application/json']) {
      const accept = `${type}, application/json;q=0.9`;
      const answers = [
        await server.anonymous.post('/graphql', request, { ...JSON_BODY, accept }),
        await server.anonymous.get('/graphql', request, { accept }),
      ];
      for (const answer of answers) {
        expect([
          answer.status,
          answer.headers['content-type'],
          'data' in JSON.parse(answer.text),
        ]).toEqual([status, `${type}; charset=utf-8`, status === 200]);
      }
    }
  });
});
