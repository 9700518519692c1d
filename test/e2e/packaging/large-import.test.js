import { describeOnBothDatabases } from '../../support/databases.js';
import { needing } from '../../support/graph.js';
import { attachment, diagnosticsOf, library, newUrl, valuesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const NDJSON = { 'content-type': 'application/fhir+ndjson' };

/** Enough of them to be imported on a thread of its own. */
const many = (count = 150) =>
  Array.from({ length: count }, () => library({ description: 'Padding. '.repeat(150).trim() }));
const linesOf = (resources) => resources.map((resource) => JSON.stringify(resource)).join('\n');

describeOnBothDatabases('a large import', (database) => {
  const server = useServer({ database });
  const post = (resources, query = '') =>
    server.admin.post(`$import${query}`, linesOf(resources), NDJSON);

  test('shows at once in lookups that were cached, in search and in the graph', async () => {
    const { url } = await server.admin.create(library({ status: 'active' }));
    expect((await server.admin.resolve(url)).body.version).toBe('1.0.0');
    const content = [attachment('text/plain', 'wombat')];
    const user = needing([url]);
    const newer = library({ url, version: '1.0.1', status: 'active', content });
    expect(valuesIn((await post([...many(), newer, user])).body, 'created')).toEqual([152]);

    expect((await server.admin.resolve(url)).body.version).toBe('1.0.1');
    expect((await server.admin.get('Library', { _text: 'wombat' })).body.total).toBe(1);
    expect(
      await server.admin.data(`{ resolve(canonical: "${url}") { dependents { url } } }`),
    ).toEqual({ resolve: { dependents: [{ url: user.url }] } });
  });

  test('takes turns with another, and with single writes', async () => {
    const contested = Array.from({ length: 20 }, () => library({ url: newUrl() }));
    const [first, second, ...singles] = await Promise.all([
      post([...many(), ...contested]),
      post([...contested, ...many()]),
      ...contested.map((resource) => server.admin.post('Library', resource)),
    ]);
    const created = [first, second].flatMap(({ body }) => valuesIn(body, 'created'));
    const won = singles.filter(({ status }) => status === 201).length;
    expect(created[0] + created[1] + won).toBe(320);
    expect(singles.filter(({ status }) => status === 409)).toHaveLength(20 - won);
    expect((await server.admin.get('/api/audit/verify')).body.intact).toBe(true);
  });

  test('stores nothing when it is atomic and its last line is bad', async () => {
    const resources = many();
    const { body } = await post([...resources, library({ nonsense: 1 })], '?atomic=true');
    expect(valuesIn(body, 'refused')).toEqual([
      { file: 'request body', reason: expect.stringMatching(/^line 151: .*nonsense/) },
    ]);
    expect((await server.admin.resolve(resources[0].url)).status).toBe(404);
  });

  test('is refused with the cause when its body breaks off', async () => {
    const head = '--b\r\nContent-Disposition: form-data; name="f"; filename="a.ndjson"\r\n\r\n';
    const answer = await server.admin.post('$import', head + linesOf(many(600)), {
      'content-type': 'multipart/form-data; boundary=b',
    });
    expect([answer.status, diagnosticsOf(answer)]).toEqual([
      400,
      expect.stringContaining('multipart body cannot be read'),
    ]);
  });
});
