import { attachment, library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { jsonPatch, mutating, patch, pathOf } from '../../support/writes.js';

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
