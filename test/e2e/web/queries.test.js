import { describeOnBothDatabases } from '../../support/databases.js';
import { library, newUrl } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

describeOnBothDatabases('what the server gives the web app', (database) => {
  const server = useServer({ database, flags: ['--anonymous', 'released', '--approvals', '0'] });
  const url = newUrl();
  let first, user;
  beforeAll(async () => {
    const { admin } = server;
    first = await admin.create(library({ url, version: '1.0.9' }));
    await admin.operate(first, 'release');
    await admin.create(library({ url, version: '1.0.10', status: 'active' }));
    await admin.create(library({ url, version: '2.0.0', description: 'Mentions a zebra.' }));
    const needs = [`${url}|1.0.9`, 'http://example.org/test/Library/Absent'];
    user = await admin.create(
      library({
        title: 'Zebra',
        publisher: 'Tests too',
        relatedArtifact: needs.map((resource) => ({ type: 'depends-on', resource })),
      }),
    );
  });

  async function catalogue(client, filter = 'first: 20') {
    const { catalogue: found } = await client.data(
      `{ catalogue(${filter}) { totalCount nodes { title version } counts(by: STATUS) { value count } } }`,
    );
    return [
      found.totalCount,
      found.nodes.map(({ title, version }) => `${title} ${version}`),
      found.counts.map(({ value, count }) => `${count} ${value}`),
    ];
  }

  test('the catalogue has one row for each url: the latest version that matches', async () => {
    const counts = ['2 draft', '1 active'];
    expect(await catalogue(server.admin)).toEqual([2, ['Invented 1.0.10', 'Zebra 1.0.0'], counts]);
    expect(await catalogue(server.admin, 'status: "draft"')).toEqual([
      2,
      ['Invented 2.0.0', 'Zebra 1.0.0'],
      counts,
    ]);
    expect(await catalogue(server.admin, 'first: 1, offset: 1')).toEqual([
      2,
      ['Zebra 1.0.0'],
      counts,
    ]);
    expect((await catalogue(server.admin, 'publisher: "Tests", fhir: R4'))[1]).toEqual([
      'Invented 1.0.10',
    ]);
  });

  test('what changed last can come first', async () => {
    expect((await catalogue(server.admin, 'order: RECENT'))[1]).toEqual([
      'Zebra 1.0.0',
      'Invented 1.0.10',
    ]);
  });

  test('a title that holds the words comes before a text that does', async () => {
    expect((await catalogue(server.admin, 'text: "zeb"'))[1]).toEqual([
      'Zebra 1.0.0',
      'Invented 2.0.0',
    ]);
  });

  test('the catalogue shows a write or a delete at once', async () => {
    const listed = async () => (await catalogue(server.admin, 'text: "yak"'))[1];
    expect(await listed()).toEqual([]);
    const draft = await server.admin.create(library({ title: 'Yak' }));
    expect(await listed()).toEqual(['Yak 1.0.0']);
    await server.admin.request('DELETE', `Library/${draft.id}`);
    expect(await catalogue(server.admin, 'text: "yak"')).toEqual([0, [], []]);
  });

  test('a graph holds what is missing, and leads both ways', async () => {
    const graph = async ({ id }, direction) =>
      (
        await server.admin.data(
          `{ dependencyGraph(type: "Library", id: "${id}", direction: ${direction}) { nodes { status } edges { from to } } }`,
        )
      ).dependencyGraph;
    expect(await graph(user, 'DOWN')).toEqual({
      nodes: [{ status: 'resolved' }, { status: 'resolved' }, { status: 'missing' }],
      edges: [
        { from: 0, to: 1 },
        { from: 0, to: 2 },
      ],
    });
    expect((await graph(first, 'UP')).edges).toEqual([{ from: 1, to: 0 }]);
  });

  test('with no token, neither the catalogue, a history nor a graph tells of a draft', async () => {
    const query = ({ id }) => `{
      artifactHistory(type: "Library", id: "${id}") { status }
      dependencyGraph(type: "Library", id: "${id}", direction: UP) { edges { from } }
    }`;
    expect(await catalogue(server.anonymous)).toEqual([1, ['Invented 1.0.10'], ['1 active']]);
    expect((await server.admin.data(query(first))).artifactHistory).toEqual([
      { status: 'active' },
      { status: 'draft' },
    ]);
    expect(await server.anonymous.data(query(first))).toEqual({
      artifactHistory: [{ status: 'active' }],
      dependencyGraph: { edges: [] },
    });
    expect((await server.anonymous.graphql(query(user))).errors[0].extensions.status).toBe(404);
  });

  test('a page allows no inline script, has a nonce of its own, and shadows no other path', async () => {
    const policies = [];
    for (const path of [
      '/',
      '/artifacts/r4/Library/a.b/review',
      '/reviews',
      '/import',
      '/admin/audit',
      '/sign-in',
    ])
      policies.push((await server.anonymous.get(path)).headers['content-security-policy']);
    for (const policy of policies)
      expect(policy).toMatch(/^default-src 'none'; script-src 'self'; style-src 'self' 'nonce-/);
    expect(policies.join()).not.toContain('unsafe');
    expect(new Set(policies).size).toBe(policies.length);
    for (const path of ['/fhir/r9', '/api/none', '/assets/none.js', '/assets/..%2Findex.html'])
      expect([path, (await server.anonymous.get(path)).status]).toEqual([path, 404]);
  });
});
