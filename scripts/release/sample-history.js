// Gives the samples a history that puts rows in every table, and notes what the server then answers.
import { pack } from '../../dist/src/features/packaging/archive/pack.js';

const LIBRARY = 'http://example.org/hydration/Library/HydrationCheck';
const MEASURE = 'http://example.org/hydration/Measure/DischargeHydration';
const DRAFT = '/fhir/r4/Library/hydration-check-draft';
const LARGE = '/fhir/r4/Library/large';

const QUESTIONS = [
  `/fhir/r4/$resolve?canonical=${LIBRARY}`,
  `/fhir/r4/$resolve?canonical=${LIBRARY}|1.0.x`,
  '/fhir/r4/Library?_text=hydration&_elements=version,status',
  '/fhir/r4/Library?name=hydration&status=retired&_elements=version',
  '/fhir/r4/Library/$model-info?name=Ward&format=json',
  '/fhir/r4/Observation/weighed/_history/1',
  '/fhir/r4/Observation/weighed',
  `${DRAFT}/_history/1`,
  `${DRAFT}/$comments`,
  `${DRAFT}/$review-status`,
  `${DRAFT}/$dependencies`,
  `${DRAFT}/$lock`,
  `${DRAFT}/$signature`,
  `${LARGE}/_history/1`,
  LARGE,
  `${LARGE}-next`,
  `${LARGE}/$dependencies`,
  '/api/change-sets/1',
  '/api/change-sets/1/comments',
  '/api/change-sets/2',
  `/api/test-cases?url=${MEASURE}`,
  '/api/test-cases/2',
  '/api/tests/results?changeSet=1',
  '/packages/example.hydration',
  '/packages/example.invented',
  '/api/audit/verify',
  '/api/teams',
  '/api/tokens',
  '/api/webhooks',
];

const inventedPackage = () =>
  pack(
    Object.entries({
      'package/package.json': { name: 'example.invented', version: '1.0.0' },
      'package/ValueSet-invented.json': {
        resourceType: 'ValueSet',
        url: 'http://example.org/invented/ValueSet/invented',
        version: '1.0.0',
        status: 'active',
      },
    }).map(([path, json]) => ({ path, bytes: Buffer.from(JSON.stringify(json)) })),
  );

/** Its body and its node in the graph are both stored in pieces. */
const largeLibrary = (fields) =>
  JSON.stringify({
    resourceType: 'Library',
    url: 'http://example.org/invented/Library/large',
    status: 'draft',
    type: { text: 'Invented' },
    ...fields,
    relatedArtifact: Array.from({ length: 12 }, (_, index) => ({
      type: 'depends-on',
      resource: `http://example.org/invented/${'far/'.repeat(400)}ValueSet/${index}`,
    })),
    content: [{ contentType: 'text/plain', data: btoa([...Array(6000).keys()].join(' ')) }],
  });

export async function makeHistory(address, adminToken) {
  async function send(method, path, body, type = 'application/json') {
    const headers = { authorization: `Bearer ${adminToken}`, 'content-type': type };
    const response = await fetch(address + path, { method, headers, body });
    const text = await response.text();
    if (!response.ok && response.status !== 410) throw new Error(`${method} ${path}: ${text}`);
    return { status: response.status, body: text === '' ? undefined : JSON.parse(text) };
  }
  const post = (path, json) => send('POST', path, json && JSON.stringify(json));

  const { token } = (await post('/api/tokens', { user: 'fixture', role: 'admin' })).body;
  await post('/api/teams', {
    name: 'hydration',
    prefixes: ['http://example.org/hydration'],
    members: ['author-1'],
    maintainers: ['maintainer-1'],
    groups: ['wards'],
    vendorPrefixes: ['http://terms.example.org'],
    approvals: 1,
  });
  await post('/api/change-sets/1/comments', { text: 'An invented remark.' });
  await post('/api/change-sets/1/approve');
  await post('/api/change-sets/1/release');
  await post('/api/signing-keys');
  await send('DELETE', '/api/test-cases/3');
  await send('PATCH', '/api/test-cases/2', '{"description":"Edited after its release."}');
  const flawed = {
    resourceType: 'ValueSet',
    url: 'http://example.org/invented/ValueSet/flawed',
    version: '1',
    status: 'draft',
  };
  await post('/fhir/r4/ValueSet', flawed);
  await post('/api/change-sets', {
    title: 'Invented',
    members: [flawed.url],
    externals: ['http://terms.example.org/'],
  });
  await post('/api/change-sets/2/waivers', { rule: 'cardinality', reason: 'An invented reason.' });
  await post('/fhir/r4/Library/hydration-check-1.0.9/$retire');
  const observation = `{"resourceType":"Observation","id":"weighed","status":"final","code":{"text":"Invented"},"valueQuantity":{"value":0.700}}`;
  await send('PUT', '/fhir/r4/Observation/weighed', observation);
  await send('DELETE', '/fhir/r4/Observation/weighed');
  await send('POST', '/fhir/r4/$import', await inventedPackage(), 'application/tar+gzip');
  await send('PUT', LARGE, largeLibrary({ id: 'large', version: '1' }));
  await send('PUT', LARGE, largeLibrary({ id: 'large', version: '1', title: 'Edited' }));
  await send('PUT', `${LARGE}-next`, largeLibrary({ id: 'large-next', version: '2' }));
  // Last, and for an event that no test causes, so that nothing is ever sent to it.
  await post('/api/webhooks', { url: 'https://hooks.invalid/canonry', events: ['retired'] });

  const answers = [];
  for (const path of QUESTIONS) {
    const { status, body } = await send('GET', path);
    delete body.timestamp;
    answers.push({ path, status, body });
  }
  return { token, answers };
}
