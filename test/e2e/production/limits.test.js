import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGzip, gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { postArchive } from '../../support/archives.js';
import { IS_FULL } from '../../support/effort.js';
import {
  attachment,
  diagnosticsOf,
  library,
  linkIn,
  newUrl,
  valuesIn,
} from '../../support/resources.js';
import { ADMIN_TOKEN, useServer } from '../../support/server.js';
import { describeWithSystemLimits, limit, MEGABYTE } from '../../support/system-limits.js';
import { cqlLibrary, newName } from '../kinds/cql.js';

// The defaults take minutes to reach, so `npm test` sets these four lower.
const LIMITS = IS_FULL
  ? { 'body-mb': 64, 'import-mb': 1024, 'import-files': 200_000, 'page-size': 1000 }
  : { 'body-mb': 8, 'import-mb': 16, 'import-files': 200, 'page-size': 20 };
const [HEAP_MB, MEMORY_MB] = IS_FULL ? [1024, 2048] : [512, 1024];
const BODY = LIMITS['body-mb'] * MEGABYTE;
const XML = { 'content-type': 'application/fhir+xml' };
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

if (IS_FULL) jest.setTimeout(900_000);

/** As many as nearly fill a body. */
const filling = (text) => text.repeat(Math.floor((BODY - 2000) / text.length));
const libraryWith = (json) => `${JSON.stringify(library()).slice(0, -1)},${json}}`;
const xmlWith = (xml) =>
  `<Library xmlns="http://hl7.org/fhir">${xml}<status value="draft"/><type><text value="x"/></type></Library>`;

/** Gzip members may follow one another, so this costs one megabyte's compression. */
const zippedBlanks = (megabytes) =>
  Buffer.concat(Array(megabytes).fill(gzipSync(Buffer.alloc(MEGABYTE, ' '))));

function archiveOfZeros(count, size) {
  const [tar, zeros] = [pack(), Buffer.alloc(size)];
  const archive = buffer(Readable.from(tar).pipe(createGzip({ level: 1 })));
  tar.entry({ name: 'package/library.json' }, JSON.stringify(library()));
  const add = (at) =>
    at === count
      ? tar.finalize()
      : tar.entry({ name: `package/other/${at}.bin` }, zeros, () => add(at + 1));
  add(0);
  return archive;
}

function expectRefused(answer, cause, status = 413) {
  expect([answer.status, diagnosticsOf(answer)]).toEqual([status, expect.stringMatching(cause)]);
}

describeWithSystemLimits(`the limits, with ${MEMORY_MB} MB of memory`, () => {
  const lowered = Object.entries(LIMITS).flatMap(([name, value]) => [`--max-${name}`, `${value}`]);
  const server = useServer({
    flags: [...(IS_FULL ? [] : lowered), '--max-compile-queue', '2'],
    env: { CANONRY_ADMIN_TOKEN: ADMIN_TOKEN, NODE_OPTIONS: `--max-old-space-size=${HEAP_MB}` },
  });
  beforeAll(() => limit(server, 'data', MEMORY_MB * MEGABYTE));
  afterEach(async () => expect((await server.anonymous.get('/health')).status).toBe(200));

  test('a body', async () => {
    const data = filling('QUJD');
    const { id } = await server.admin.create(
      library({ content: [{ contentType: 'application/pdf', data }] }),
    );
    expect((await server.admin.get(`Library/${id}`)).body.content[0].data === data).toBe(true);

    const cause = new RegExp(`${LIMITS['body-mb']} MB.*--max-body-mb`);
    expectRefused(await server.admin.post('Library', Buffer.alloc(4 * BODY, ' ')), cause);
    const bomb = zippedBlanks(2 * MEMORY_MB);
    expectRefused(await server.admin.post('Library', bomb, { 'content-encoding': 'gzip' }), cause);
    const { body } = await server.anonymous.post('/graphql', bomb, { 'content-encoding': 'gzip' });
    expect(body.errors[0].message).toMatch(cause);
  });

  test.each([
    [
      'values',
      'Library/$validate',
      () => libraryWith(`"topic":[${filling('{},')}{}]`),
      {},
      /2000000 values/,
    ],
    [
      'elements',
      'Library/$validate',
      () =>
        xmlWith(`<text><div xmlns="http://www.w3.org/1999/xhtml">${filling('<b/>')}</div></text>`),
      XML,
      /2000000 elements/,
    ],
    ['search values', 'Library/_search', () => `name=${filling('a,')}`, FORM, /search.*1 MB/],
    [
      'entries',
      '',
      () => ({ resourceType: 'Bundle', type: 'batch', entry: Array(500_000).fill({}) }),
      {},
      /50000 entries/,
    ],
    [
      'lines',
      '$import',
      () => filling('1\n'),
      { 'content-type': 'application/fhir+ndjson' },
      /250000 items/,
    ],
  ])('a body that is within its size, but all tiny %s', async (_, path, make, headers, cause) => {
    expectRefused(await server.admin.post(path, make(), headers), cause);
  });

  test('an XML element with millions of attributes', async () => {
    const answer = await server.admin.post('Library', xmlWith(`<name ${filling('a="" ')}/>`), XML);
    // Under the lower limit of a body there is room for too few, and the second one is the fault.
    if (IS_FULL) expectRefused(answer, /2000000 attributes/);
    else expectRefused(answer, /duplicate attribute/, 400);
  });

  test('nesting', async () => {
    // The resource and the innermost element are two levels. In JSON, each extension is two more.
    const json = (count) =>
      libraryWith(
        `${'"extension":[{"url":"urn:a",'.repeat(count)}"valueCoding":{"code":"a"}${'}]'.repeat(count)}`,
      );
    const xml = (count) =>
      xmlWith(
        `${'<extension url="urn:a">'.repeat(count)}<valueCode value="a"/>${'</extension>'.repeat(count)}`,
      );
    for (const [make, most, headers] of [
      [json, 63, {}],
      [xml, 126, XML],
    ]) {
      const { status, body } = await server.admin.post('Library', make(most), headers);
      const asXml = await server.admin.get(`Library/${body.id}`, { _format: 'xml' });
      expect([status, asXml.text.split('<extension ').length - 1]).toEqual([201, most]);
      for (const count of [most + 1, 100_000])
        expectRefused(
          await server.admin.post('Library', make(count), headers),
          /128 levels.*--max-depth/,
        );
    }
    const doctype = `<!DOCTYPE Library [<!ENTITY a "b">]>${xmlWith('')}`;
    expectRefused(await server.admin.post('Library', doctype, XML), /DOCTYPE/, 400);
  });

  test.each([
    ['import-mb', MEGABYTE, 'MB'],
    ['import-files', 0, 'files'],
  ])('an archive, by --max-%s', async (name, size, unit) => {
    const most = LIMITS[name];
    const post = async (count) => postArchive(server.admin, await archiveOfZeros(count, size));
    expect(await post(most - 1)).toMatchObject({ created: 1, refused: [] });
    expect(await post(3 * most)).toMatchObject({
      created: 0,
      refused: [expect.stringMatching(`${most} ${unit}.*--max-${name}`)],
    });
  });

  test('a page', async () => {
    const [most, publisher] = [LIMITS['page-size'], newUrl()];
    const entry = Array.from({ length: most + 1 }, () => ({ resource: library({ publisher }) }));
    await server.admin.post('$import', { resourceType: 'Bundle', type: 'collection', entry });
    for (const _count of [most, 1e9]) {
      const { body } = await server.anonymous.get('Library', { publisher, _count });
      const rest = (await server.anonymous.get(linkIn(body, 'next'))).body;
      expect([body.entry.length, rest.entry.length]).toEqual([most, 1]);
    }
  });

  test('a GraphQL query', async () => {
    const { url } = await server.admin.create(library());
    const errorOf = async (query) => (await server.anonymous.graphql(query)).errors?.[0].message;
    const nested = (field, count) =>
      `{ resolve(canonical: "${url}") { ${`${field} { `.repeat(count)} id ${'}'.repeat(count)} } }`;
    const deep = (depth) =>
      nested('comments', depth - 2).replace(/(?<=comments.*)comments/g, 'replies');
    expect(await errorOf(deep(12))).toBeUndefined();
    for (const depth of [13, 1000, 1600])
      expect(await errorOf(deep(depth))).toMatch(/--max-graphql-depth/);
    expect(await errorOf(`{ ${filling('a{')}`)).toMatch(/--max-graphql-depth|5000 tokens/);
    expect(await errorOf(`{ ${filling('a ')} }`)).toMatch(/5000 tokens/);

    // Each `versions` counts ten times, so this costs 2 + 10 × (1 + 10 × (1 + 10 × fields)).
    const costly = (fields) =>
      nested('versions', 3).replace(
        ' id ',
        Array.from({ length: fields }, (_, at) => `f${at}: id`).join(' '),
      );
    expect(await errorOf(costly(99))).toBeUndefined();
    for (const query of [costly(100), nested('versions', 10)])
      expect(await errorOf(query)).toMatch(/--max-graphql-cost/);
  });

  test('a comment', async () => {
    const draft = await server.admin.create(library());
    const comment = (text) => server.admin.operate(draft, 'comment', { type: 'guidance', text });
    expect((await comment('é'.repeat(32 * 1024))).status).toBe(200);
    for (const text of [`${'é'.repeat(32 * 1024)}x`, filling('x')])
      expectRefused(await comment(text), /64 KB.*--max-comment-kb/);
  });

  test('FHIRPath, which holds up no other request', async () => {
    const compare = (levels) =>
      server.anonymous.get('$compare-versions', {
        version1: '1',
        version2: '2',
        expression: `iif(${"'0123456789'.toChars().where(".repeat(levels)}true${').exists()'.repeat(levels)}, 1, -1)`,
      });
    const decided = { name: 'newer', valueCode: 'version2' };
    expect((await compare(2)).body.parameter).toContainEqual(decided);
    let answer;
    const endless = compare(12).then((given) => (answer = given));
    for (let count = 0; count < 5; count++) await server.anonymous.get('/health');
    expect(answer).toBeUndefined();
    expect(valuesIn((await endless).body, 'warning').join()).toMatch(/more than 1000 ms/);
    expect((await compare(2)).body.parameter).toContainEqual(decided);
  });

  test('the queue for the CQL compiler, past which only a caller with a token gets in', async () => {
    const compile = (client) =>
      client.post('Library/$compile', cqlLibrary(newName(), ['define X: 1']));
    const flood = Array.from({ length: 6 }, () => compile(server.anonymous));
    const refusal = await Promise.race(flood);
    expectRefused(refusal, /--max-compile-queue/, 429);
    expect((await compile(server.admin)).status).toBe(200);
    expect((await Promise.all(flood)).map(({ status }) => status).sort()).toEqual([
      200, 200, 429, 429, 429, 429,
    ]);
    expect((await compile(server.anonymous)).status).toBe(200);
  });

  test('a body with nearly as many values as are allowed', async () => {
    const count = IS_FULL ? 660_000 : 20_000;
    const concept = Array.from({ length: count }, (_, at) => ({
      code: `c${at}`,
      display: `Concept ${at}`,
    }));
    const codes = { resourceType: 'CodeSystem', status: 'draft', content: 'complete', concept };
    expect((await server.admin.create(codes)).concept).toHaveLength(count);
  });

  test('a body that is all different words', async () => {
    const words = Array.from({ length: BODY / 10 }, (_, at) => `w${at.toString(36)}`);
    const { id } = await server.admin.create(
      library({ content: [attachment('text/plain', words.join(' '))] }),
    );
    expect(
      (await server.admin.get('Library', { _id: id, _text: 'w1z', _summary: 'count' })).body.total,
    ).toBe(1);
  });
});
