import { Client } from '../../support/client.js';
import { until } from '../../support/loopback.js';
import { library } from '../../support/resources.js';
import { ADMIN_TOKEN, useServer } from '../../support/server.js';

const server = useServer({ flags: ['--log-level', 'trace'] });

/** The lines of the request that got this answer, once so many are there. Every line must be JSON. */
const linesFor = ({ headers }, count = 2) =>
  until(() => {
    const log = server.run.stderr().split('\n').slice(0, -1).map(JSON.parse);
    const lines = log.filter(({ reqId }) => reqId === headers['x-request-id']);
    return lines.length >= count && lines;
  });

test.each(['/fhir/r4/Library/none', '/api/none'])(
  'the answer to %s has the id of its lines in the log',
  async (path) => {
    const [first, second] = [await server.anonymous.get(path), await server.anonymous.get(path)];
    expect(first.headers['x-request-id']).not.toBe(second.headers['x-request-id']);
    expect(await linesFor(first)).toMatchObject([
      { req: { method: 'GET', url: path } },
      { res: { statusCode: first.status } },
    ]);
  },
);

test('so has the answer to a path that cannot be decoded', async () => {
  const [line] = await linesFor(await server.anonymous.get('/fhir/r4/%zz'), 1);
  expect(line.req.url).toBe('/fhir/r4/%zz');
});

test("a proxy's request id is kept if it is plain", async () => {
  const idFor = async (id) =>
    (await server.anonymous.get('/health', {}, { 'x-request-id': id })).headers['x-request-id'];
  expect(await idFor('proxy-17')).toBe('proxy-17');
  expect(await idFor('"} {')).toMatch(/^[\da-f]+-\d+$/);
});

test('no token or secret is logged, wherever it is sent', async () => {
  const { token } = await server.user('author');
  const { secret } = (
    await server.admin.post('/api/webhooks', { url: server.address, events: ['retired'] })
  ).body;
  for (const sent of [token, ADMIN_TOKEN]) {
    await new Client(server.address, sent).post('Library', library({ title: sent }));
    await server.anonymous.get(`Library/${sent}`, { name: sent }, { 'x-request-id': sent });
  }
  await linesFor(await server.anonymous.get('Library', { access_token: 'of-another-service' }));
  for (const hidden of [token, ADMIN_TOKEN, secret, 'of-another-service'])
    expect(server.run.stderr()).not.toContain(hidden);
});

test('/metrics counts and times requests by door and status, and names nothing that is stored', async () => {
  const valueOf = async (series) => {
    const lines = (await server.anonymous.get('/metrics')).text.split('\n');
    return Number(lines.find((line) => line.startsWith(`${series} `))?.split(' ')[1] ?? 0);
  };
  const series = [
    'canonry_http_requests_total{door="fhir",status="2xx"}',
    'canonry_http_requests_total{door="fhir",status="4xx"}',
    'canonry_http_request_duration_seconds_count{door="fhir"}',
  ];
  const before = await Promise.all(series.map(valueOf));
  const { url, id } = await server.admin.create(library());
  await server.anonymous.get(`Library/${id}`);
  await server.anonymous.resolve(`${url}|9`);
  const after = await Promise.all(series.map(valueOf));
  expect(after.map((value, at) => value - before[at])).toEqual([2, 1, 3]);
  expect(await valueOf('canonry_database_up')).toBe(1);
  expect(await valueOf('process_resident_memory_bytes')).toBeGreaterThan(0);
  const { headers, text } = await server.anonymous.get('/metrics');
  expect([headers['content-type'], text.includes(id)]).toEqual([
    expect.stringMatching(/^text\/plain; version=0\.0\.4/),
    false,
  ]);
});
