import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import * as losslessJson from 'lossless-json';
import { runClientExample } from '../../../scripts/shipping/client-example.js';
import * as client from '../../../src/client/index.js';
import { filesIn } from '../../support/archives.js';
import { folderWith, inProject } from '../../support/command.js';
import { edited, formOf, inventedGuide } from '../../support/guides.js';
import { startLoopback } from '../../support/loopback.js';
import { runAlone } from '../../support/npm.js';
import { library, newUrl } from '../../support/resources.js';
import { ADMIN_TOKEN, useServer } from '../../support/server.js';

const { Canonry } = client;
const server = useServer({ flags: ['--samples'] });
const failureOf = (promise) => promise.then(() => undefined).catch((error) => error);

/** Every JSON answer outside /fhir that a client of these tests gets. */
const answers = [];
async function recording(url, init) {
  const response = await fetch(url, init);
  const { pathname } = new URL(url);
  const type = response.headers.get('content-type') ?? '';
  if (
    response.ok &&
    /^\/(api|packages|health|\.well-known)/.test(pathname) &&
    type.includes('json')
  ) {
    const last = JSON.parse((await response.clone().text()).trim().split('\n').at(-1));
    answers.push({ method: init.method, pathname, body: type.includes('nd') ? last.report : last });
  }
  return response;
}

const as = (token, options) =>
  new Canonry({ server: server.address, token, fetch: recording, ...options });
let admin, author;
beforeAll(async () => {
  admin = as(ADMIN_TOKEN);
  author = as((await admin.tokens.create({ user: 'ana', role: 'author' })).token);
});

test("the manual's example compiles and runs, with nothing but the packed files installed", async () => {
  const project = folderWith({ 'package.json': { name: 'a-program' } });
  await runAlone('npm', ['pack', inProject(), '--ignore-scripts', '--no-update-notifier'], project);
  const installed = join(project, 'node_modules/canonry');
  mkdirSync(installed, { recursive: true });
  const archive = readdirSync(project).find((name) => name.endsWith('.tgz'));
  await runAlone('tar', ['-xzf', archive, '-C', installed, '--strip-components=1'], project);
  for (const commonJs of [false, true]) {
    const { printed, shown } = await runClientExample(inProject(), project, server.address, {
      commonJs,
    });
    expect(shown).toHaveLength(5);
    expect(printed).toEqual(shown);
  }
});

test('a guide goes from its push through tests and review to its release', async () => {
  const { files, base, packageId } = inventedGuide();
  const steps = [];
  const pushed = await author.changeSets.push(formOf(files), {
    title: 'First',
    onProgress: ({ step }) => steps.push(step),
  });
  expect([pushed.refused, steps.length > 0]).toEqual([[], true]);
  const [id, rule] = [pushed.changeSet, `${base}/Library/Rule`];
  const [mine, theirs] = [author.changeSet(id), admin.changeSet(id)];
  expect((await author.changeSets.list({ status: 'open' }))[0]).toMatchObject({
    id,
    title: 'First',
  });

  const expected = {
    resourceType: 'Parameters',
    parameter: [{ name: 'Old', valueBoolean: false }],
  };
  const data = [{ resourceType: 'Patient', id: 'p' }];
  const made = await author.tests.createCase(rule, 'seventy', { data, expected });
  const edit = () => author.tests.editCase(made.id, { description: 'Invented.' }, made.digest);
  expect((await edit()).description).toBe('Invented.');
  expect(await failureOf(edit())).toBeInstanceOf(client.PreconditionFailedError);
  expect((await author.tests.run(id)).cases).toMatchObject([
    { outcome: 'failed', differences: [{ what: 'Old', expected: false, actual: true }] },
  ]);
  const { waivers } = await theirs.waive({ rule: 'test-failed', reason: 'Known' });
  expect((await theirs.withdrawWaiver(waivers[0].id)).waivers).toEqual([]);
  expect(await author.tests.accept(rule)).toEqual({ accepted: ['seventy'] });
  expect(await author.tests.cases(rule)).toMatchObject([{ name: 'seventy' }]);
  expect((await author.tests.run(rule)).passed).toBe(1);

  await mine.submit({ text: 'Ready' });
  const thread = await theirs.comment({ text: 'Why 65?', type: 'review' });
  expect(await failureOf(theirs.release())).toBeInstanceOf(client.InvalidError);
  await theirs.setResolved(thread.id, true);
  expect(await mine.comments()).toMatchObject([{ text: 'Why 65?', resolved: true }]);
  await theirs.approve({ digest: (await theirs.status()).approvalDigest });
  expect(await failureOf(mine.release())).toBeInstanceOf(client.ForbiddenError);
  expect(await theirs.release()).toMatchObject({
    report: { state: 'released' },
    package: `${packageId}@1.0.0`,
  });
  const archive = await filesIn(Buffer.from(await admin.packageFile(rule, 'tgz')));
  expect(archive['package/Library-Shared.json'].status).toBe('active');

  const second = await author.changeSets.push(
    formOf(edited(files, 'input/cql/Shared.cql', '65', '75')),
    { version: '1.1.0' },
  );
  expect((await author.tests.impact(second.changeSet)).changes).toMatchObject([
    { name: 'seventy', before: true, after: false },
  ]);
  const next = author.changeSet(second.changeSet);
  expect(JSON.stringify(await next.differences())).toContain('+define Limit: 75');
  expect((await next.close({ deleteDrafts: true })).state).toBe('closed');
});

test('a single artifact is written, reviewed and released', async () => {
  const draft = await author.create(library({ version: '1.0.0' }));
  const updated = await author.update({ ...draft, title: 'Newer' });
  expect(await failureOf(author.update({ ...draft, title: 'Lost' }))).toBeInstanceOf(
    client.PreconditionFailedError,
  );
  expect(await author.read({ type: 'Library', id: draft.id })).toEqual(updated);
  const review = await admin.review(`${draft.url}|1.0.0`);
  expect((await review.approve()).state).toBe('approved');
  await review.release();
  expect((await author.resolve(draft.url)).status).toBe('active');
  expect(await failureOf(author.delete({ type: 'Library', id: draft.id }))).toBeInstanceOf(
    client.ConflictError,
  );
});

test('a search pages as it is read, and stays with its own server', async () => {
  const url = newUrl('Library');
  for (const version of ['1', '2', '3']) await author.create(library({ url, version }));
  const asked = [];
  const elsewhere = as(undefined, {
    async fetch(address, init) {
      asked.push(address);
      const text = await (await fetch(address, init)).text();
      return new Response(text.replaceAll(server.address, 'https://proxy.example.org'));
    },
  });
  const search = elsewhere.search('Library', { url, _count: 2, _sort: '-version' });
  expect(await search.firstPage()).toMatchObject({ total: 3, matches: [{}, {}], included: [] });
  expect(asked).toHaveLength(1);
  expect((await search.toArray()).map(({ version }) => version)).toEqual(['3', '2', '1']);
  expect(asked.filter((it) => it.startsWith(server.address))).toHaveLength(3);
  const many = Array.from({ length: 900 }, (_, index) => `${index}`.padStart(40, 'a'));
  expect(
    await author.search('ValueSet', { _id: [...many, 'drinks'].join() }).toArray(),
  ).toMatchObject([{ id: 'drinks' }]);
  expect(await failureOf(author.search('Library', { titel: 'x' }).toArray())).toMatchObject({
    name: 'BadRequestError',
    message: expect.stringContaining('titel'),
  });
});

test('a decimal keeps its digits with a parser that keeps them', async () => {
  const exact = as(ADMIN_TOKEN, { json: losslessJson });
  const extension = [{ url: newUrl('x'), valueDecimal: new losslessJson.LosslessNumber('1.50') }];
  const { id } = await exact.create(library({ extension }));
  await exact.update({ ...(await exact.read({ type: 'Library', id })), title: 'Edited' });
  expect((await server.admin.get(`Library/${id}`)).text).toContain('"valueDecimal":1.50');
});

test('each kind of failure has its class, over REST and GraphQL alike', async () => {
  expect(await failureOf(author.create(library({ status: 'nearly' })))).toMatchObject({
    name: 'InvalidError',
    status: 422,
    findings: [{ severity: 'error', path: 'Library.status' }],
  });
  for (const refused of [() => author.tokens.list(), () => author.graphql('{ tokens { id } }')])
    expect(await failureOf(refused())).toBeInstanceOf(client.ForbiddenError);
  expect(await failureOf(as('wrong').tokens.list())).toBeInstanceOf(client.UnauthenticatedError);
  expect(await failureOf(author.graphql('{ nothing }'))).toBeInstanceOf(client.BadRequestError);

  const busy = await startLoopback(() => [503, null, { 'retry-after': '7' }]);
  const other = new Canonry({ server: busy.address });
  expect(await failureOf(other.resolve('urn:a'))).toMatchObject({
    name: 'UnavailableError',
    retryAfterSeconds: 7,
  });
  busy.stop();
  expect(await failureOf(other.resolve('urn:a'))).toBeInstanceOf(client.ConnectionError);
  const page = as(undefined, { fetch: async () => new Response('<html>') });
  expect(await failureOf(page.resolve('urn:a'))).toBeInstanceOf(client.UnexpectedAnswerError);
  const stranger = as(undefined, { fetch: async () => new Response('', { status: 404 }) });
  expect(await failureOf(stranger.resolve('urn:a'))).toBeInstanceOf(client.UnexpectedAnswerError);
  expect(() => new Canonry({ server: '127.0.0.1:3000' })).toThrow(client.CanonryError);
  for (const withoutId of [
    () => author.update(library()),
    () => author.read({ type: 'Library', id: '' }),
  ])
    expect((await failureOf(withoutId())).message).toContain('an id is needed');
  const aborted = as(undefined, { signal: AbortSignal.abort('enough') });
  expect(await failureOf(aborted.resolve('urn:a'))).toBe('enough');
});

describe('OpenAPI', () => {
  const endpointsIn = async (query) => {
    const { paths, components } = (await server.anonymous.get('/docs/openapi.json', query)).body;
    const endpoints = Object.entries(paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, it]) => ({ ...it, path, method })),
    );
    return { endpoints, components };
  };

  test('lists each operation once, and every form on request', async () => {
    const [once, all] = [
      (await endpointsIn()).endpoints,
      (await endpointsIn({ forms: 'all' })).endpoints,
    ];
    const namesIn = (endpoints) =>
      endpoints.flatMap(
        ({ path }) => /(\/[A-Z]\w+\/)?\$[\w-]+/.exec(path.replace('/{id}', ''))?.[0] ?? [],
      );
    expect(namesIn(once).sort()).toEqual([...new Set(namesIn(all))].sort());
    const formsIn = (endpoints) => endpoints.map(({ method, path }) => `${method} ${path}`);
    expect(formsIn(all)).toEqual(expect.arrayContaining(formsIn(once)));
    expect(new Set(all.map(({ operationId }) => operationId)).size).toBe(all.length);
    expect(once.find(({ path }) => path.endsWith('$package')).description).toContain(
      '`POST TYPE/ID/$package`',
    );
  });

  test('has a schema for all that is no FHIR resource, and the answers fit them', async () => {
    await admin.connection.json('POST', '/api/webhooks', {
      json: { url: `${server.address}/none` },
    });
    const [{ name }] = await admin.connection.json('GET', '/packages');
    const { id } = await admin.signingKeys.rotate();
    expect((await admin.signingKeys.list())[0].id).toBe(id);
    expect((await admin.signingKeys.publicKeys()).keys[0].kid).toBe(id);
    for (const path of ['audit', 'audit/verify', 'tokens', 'webhooks'])
      await admin.connection.json('GET', `/api/${path}`);
    for (const path of ['/health', '/packages/catalog', `/packages/${name}`])
      await admin.connection.json('GET', path);

    const { endpoints, components } = await endpointsIn();
    const others = endpoints.filter(({ tags }) => tags[0] === 'Server');
    const lacking = others.filter(
      ({ method, requestBody, responses }) =>
        (method.startsWith('p') && !requestBody) ||
        (method !== 'delete' && !responses['2XX'].content),
    );
    expect(lacking.map(({ operationId }) => operationId)).toEqual([]);

    // Closed, so that a member which the schema lacks is found too.
    const closed = JSON.parse(JSON.stringify(components), (_, it) =>
      it?.type === 'object' && it.properties ? { additionalProperties: false, ...it } : it,
    );
    const ajv = new Ajv({ strict: false });
    const checked = new Set();
    for (const { method, pathname, body } of answers) {
      const endpoint = others.find(
        (it) =>
          it.method === method.toLowerCase() &&
          new RegExp(`^${it.path.replace(/\{\w+\}/g, '[^/]+')}$`).test(pathname),
      );
      const { schema } = endpoint.responses['2XX'].content['application/json'];
      ajv.validate({ ...schema, components: closed }, body);
      expect([pathname, ajv.errors]).toEqual([pathname, null]);
      checked.add(endpoint);
    }
    expect(checked.size).toBeGreaterThan(25);
  });
});

test('the fhirVersion of a media type must be that of the base', async () => {
  const typed = (version) => `application/fhir+json; fhirVersion=${version}`;
  const read = (accept) => server.admin.get('ValueSet/drinks', {}, { accept });
  const write = (version) =>
    server.admin.post('Library', library(), { 'content-type': typed(version) });
  for (const accept of [typed('4.0'), typed('"4.0.1"'), `${typed('5.0')}, ${typed('4.0')};q=0.5`])
    expect((await read(accept)).status).toBe(200);
  expect((await write('4.0')).status).toBe(201);
  expect([await read(typed('5.0')), await write('4.3'), await write('3.0')]).toMatchObject([
    { status: 406, text: expect.stringContaining('Use /fhir/r5') },
    { status: 415, text: expect.stringContaining('Use /fhir/r4b') },
    { status: 415, text: expect.stringContaining('4.0, 4.3 and 5.0') },
  ]);
  expect((await server.admin.get('metadata', { _format: typed('5.0') })).status).toBe(406);
});
