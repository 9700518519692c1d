import { until } from '../../support/loopback.js';
import { SHAREABLE } from '../../support/releasing.js';
import { attachment, library, newUrl, valuesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { jsonPatch, mutating, patch, pathOf, pushing } from '../../support/writes.js';

const MANY = 25;

const server = useServer({
  flags: [
    ...['--approvals', '0', '--cache-mb', '0', '--max-stop-ms', '0'],
    ...['--log-level', 'trace', '--max-fhirpath-ms', '600000'],
  ],
});

const rollbacksIn = (log) => log.split('"sql":"ROLLBACK"').length - 1;

/** A write that meets slow work is rolled back, and starts again when that has run. */
async function restartsOf(work) {
  const from = server.run.stderr().length;
  await server.queriesOf(work);
  return rollbacksIn(server.run.stderr().slice(from));
}

let serial = 0;
function withCql(fields) {
  const name = `Logic${++serial}`;
  const cql = `library ${name} version '1.0.0'\ndefine Answer: ${serial}`;
  const url = `http://example.org/Library/${name}`;
  return library({ name, url, content: [attachment('text/cql', cql)], ...fields });
}

const transaction = (entry) =>
  server.admin.post('', { resourceType: 'Bundle', type: 'transaction', entry });
const entryOf = (method, url, resource) => ({ request: { method, url }, resource });
const many = (make) => Promise.all(Array.from({ length: MANY }, (_, index) => make(index)));
const active = (draft) => ({ ...draft, status: 'active' });

const titlePatch = (valueString, path = 'Library.title') => ({
  resourceType: 'Parameters',
  parameter: [
    {
      name: 'operation',
      part: [
        { name: 'type', valueCode: 'replace' },
        { name: 'path', valueString: path },
        { name: 'value', valueString },
      ],
    },
  ],
});

describe('CQL is compiled outside the transaction', () => {
  test.each(
    Object.entries({
      PUT: (it) => server.admin.put(pathOf(it), active(it)),
      'a conditional PUT': (it) => server.admin.put(`Library?url=${it.url}`, active(it)),
      PATCH: (it) => patch(server.admin, pathOf(it), jsonPatch('status', 'active')),
      '$release in a Bundle': (it) => transaction([entryOf('POST', `${pathOf(it)}/$release`)]),
      GraphQL: (it) =>
        mutating(server.admin, 'updateArtifact', {
          type: 'Library',
          id: it.id,
          resource: active(it),
        }),
    }),
  )('of a release by %s', async (_, release) => {
    const draft = await server.admin.create(withCql());
    expect(await restartsOf(async () => expect((await release(draft)).status).toBe(200))).toBe(1);
    expect((await server.admin.get(pathOf(draft))).body.status).toBe('active');
  });

  test('of a Bundle, for all its releases in one round', async () => {
    const drafts = await many(() => server.admin.create(withCql()));
    const entries = drafts.map((it) => entryOf('PUT', pathOf(it), active(it)));
    const restarts = await restartsOf(async () => {
      const { body } = await transaction(entries);
      expect(body.entry.map(({ resource }) => resource.status)).toEqual(drafts.map(() => 'active'));
    });
    expect(restarts).toBe(1);
  });

  test('and CQL that does not compile is still not released', async () => {
    const draft = await server.admin.create(withCql());
    const content = [attachment('text/cql', `library ${draft.name} version '1.0.0' define A: B`)];
    const answer = await server.admin.put(pathOf(draft), { ...active(draft), content });
    expect([answer.status, answer.text]).toEqual([422, expect.stringContaining('identifier B')]);
    expect((await server.admin.get(pathOf(draft))).body).toEqual(draft);
  });
});

describe("users' FHIRPath runs outside the transaction", () => {
  // The shorter version is the newer one.
  const shortestFirst = (url, version) =>
    library({
      url,
      version,
      extension: [
        {
          url: 'http://hl7.org/fhir/StructureDefinition/artifact-versionAlgorithm',
          valueString: '%version1.length() - %version2.length()',
        },
      ],
    });
  const latestOf = async (url) => (await server.admin.resolve(url)).body.version;

  test('of a Bundle, for all its patches in one round', async () => {
    const drafts = await many(() => server.admin.create(library()));
    const entries = drafts.map((it) => entryOf('PATCH', pathOf(it), titlePatch(it.id)));
    const restarts = await restartsOf(async () => {
      const { body } = await transaction(entries);
      expect(body.entry.map(({ resource }) => resource.title)).toEqual(drafts.map(({ id }) => id));
    });
    expect(restarts).toBe(1);
  });

  test('of an import, which counts each resource once', async () => {
    const urls = await many(() => newUrl());
    const resources = urls.flatMap((url, index) =>
      [`${index}`, `${index}.1`].map((version) => shortestFirst(url, version)),
    );
    const file = [...resources, { ...resources[0], title: 'A rival' }].map((it) =>
      JSON.stringify(it),
    );
    const restarts = await restartsOf(async () => {
      const { body } = await server.admin.post('$import?name=all.ndjson', file.join('\n'), {
        'content-type': 'application/fhir+ndjson',
      });
      const counts = ['created', 'unchanged'].flatMap((name) => valuesIn(body, name));
      expect([...counts, valuesIn(body, 'refused').length]).toEqual([2 * MANY, 0, 1]);
    });
    expect([restarts, await latestOf(urls[7])]).toEqual([1, '7']);
  });

  test('of a push', async () => {
    const url = 'http://example.org/pushed/Library/Ordered';
    await server.admin.create({ ...shortestFirst(url, '1'), status: 'active' });
    const files = {
      'input/resources/a.json': JSON.stringify({
        ...shortestFirst(url, '1.1'),
        id: 'Ordered',
        title: 'New',
      }),
    };
    const push = () => pushing(server.admin, files, { base: 'http://example.org/pushed' });
    const restarts = await restartsOf(async () => expect((await push()).text).toBe(''));
    // A push that has Libraries also rehearses once.
    expect([restarts, (await server.admin.resolve(`${url}|1.1`)).status]).toEqual([2, 200]);
  });

  test("of an edit and a release in one, whose profile's invariant still counts", async () => {
    const constraint = {
      key: 'a-1',
      severity: 'error',
      human: 'Fine',
      expression: "title = 'Fine'",
    };
    const { url } = await server.admin.create({
      resourceType: 'StructureDefinition',
      ...SHAREABLE,
      ...{ url: newUrl('StructureDefinition'), version: '1', status: 'active' },
      ...{ kind: 'resource', abstract: false, type: 'Library', derivation: 'constraint' },
      baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Library',
      differential: { element: [{ id: 'Library', path: 'Library', constraint: [constraint] }] },
    });
    const draft = await server.admin.create(library({ meta: { profile: [url] } }));
    for (const [title, status] of Object.entries({ Wrong: 422, Fine: 200 })) {
      const put = () => server.admin.put(pathOf(draft), { ...active(draft), title });
      const restarts = await restartsOf(async () => expect((await put()).status).toBe(status));
      expect(restarts).toBe(status === 200 ? 1 : 2);
    }
  });

  // This one is last, since it leaves the sandbox busy.
  test('so another write commits while a patch runs without end', async () => {
    const draft = await server.admin.create(library());
    const digits = '(0|1|2|3|4|5|6|7|8|9)';
    const endless = `Library.title.where(${`${digits}.all(`.repeat(12)}true${')'.repeat(12)})`;
    const from = server.run.stderr().length;
    const ended = jest.fn();
    server.admin.request('PATCH', pathOf(draft), titlePatch('Never', endless)).then(ended, ended);
    await until(() => rollbacksIn(server.run.stderr().slice(from)) === 1, 20_000);
    await server.admin.create(library());
    expect(ended).not.toHaveBeenCalled();
    expect(await server.halt('SIGTERM')).toBe(0);
  });
});
