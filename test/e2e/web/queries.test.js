import { describeOnBothDatabases } from '../../support/databases.js';
import { edited, formOf, inventedGuide } from '../../support/guides.js';
import { attachment, library, newUrl } from '../../support/resources.js';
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

  test('a history names who wrote each revision, but not to a caller with no token', async () => {
    const ana = await server.user('author', 'ana');
    const draft = await ana.create(library());
    await server.admin.operate(draft, 'comment', { type: 'guidance', text: 'No write.' });
    await server.admin.operate(draft, 'release');
    const query = `{ artifactHistory(type: "Library", id: "${draft.id}") { author action } }`;
    expect((await ana.data(query)).artifactHistory).toEqual([
      { author: 'admin', action: 'release' },
      { author: 'ana', action: 'create' },
    ]);
    expect((await server.anonymous.data(query)).artifactHistory).toEqual([
      { author: null, action: null },
    ]);
  });

  test('an entry has a line of description, and shows where the words were found', async () => {
    await server.admin.create(
      library({
        title: 'Okapi care',
        description: 'For **keepers** of\n[hoofed](http://example.org) animals.',
        content: [attachment('text/cql', 'library Invented\r\n\r\ndefine DailyForage: 2')],
      }),
    );
    const { entries } = (
      await server.admin.data(`{ catalogue(text: "forage OKAPI hoof") { entries {
        label { text word } description { text word } matches { element line parts { text word } }
      } } }`)
    ).catalogue;
    const shown = (parts) => parts.map(({ text, word }) => (word ? `[${text}]` : text)).join('');
    expect(
      entries.map(({ label, description, matches }) => [
        shown(label),
        shown(description),
        ...matches.map(({ element, line, parts }) => `${element} ${line}: ${shown(parts)}`),
      ]),
    ).toEqual([
      ['[Okapi] care', 'For keepers of [hoof]ed animals.', 'content 3: define Daily[Forage]: 2'],
    ]);
  });

  test("each version of a guide lists its own artifacts, and a draft's are hidden with it", async () => {
    const { name, files, packageId } = inventedGuide();
    const push = async (tree, query = '') =>
      (await server.admin.post(`/api/change-sets/push${query}`, formOf(tree))).body.changeSet;
    await server.admin.post(`/api/change-sets/${await push(files)}/release`);
    await push(edited(files, 'input/cql/Shared.cql', '65', '60'), '?version=1.1.0');

    const versionsFor = async (client) =>
      (
        await client.data(`{ artifact(type: "ImplementationGuide", id: "${name}") {
          versions { id version guidePackage { name version } }
        } }`)
      ).artifact.versions;
    const [draft, released] = await versionsFor(server.admin);
    expect([draft.guidePackage, released.guidePackage]).toEqual([
      null,
      { name: packageId, version: '1.0.0' },
    ]);
    expect(await versionsFor(server.anonymous)).toEqual([released]);

    const contentsOf = ({ id }, more = '') =>
      `{ catalogue(guide: { fhir: R4, id: "${id}" }, order: KIND ${more}) { totalCount nodes { resourceType version } } }`;
    async function listed(client, query) {
      const { totalCount, nodes } = (await client.data(query)).catalogue;
      return [totalCount, ...nodes.map((it) => `${it.resourceType} ${it.version}`)];
    }
    expect(await listed(server.admin, contentsOf(draft))).toEqual([
      5,
      'Measure 1.1.0',
      'Library 1.0.0',
      'Library 1.1.0',
      'Library 1.1.0',
      'ValueSet 20260101',
    ]);
    expect(await listed(server.anonymous, contentsOf(released, ', perType: 1'))).toEqual([
      5,
      'Measure 1.0.0',
      'Library 1.0.0',
      'ValueSet 20260101',
    ]);
    const { errors } = await server.anonymous.graphql(contentsOf(draft));
    expect(errors[0].extensions.status).toBe(404);
  });

  test('a page allows no inline script, has a nonce of its own, and shadows no other path', async () => {
    const policies = [];
    for (const path of [
      '/',
      '/artifacts/r4/Library/a.b/review',
      '/reviews',
      '/new',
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
