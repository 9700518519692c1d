import { existsSync } from 'node:fs';
import { get } from 'node:http';
import { json } from 'node:stream/consumers';
import fc from 'fast-check';
import { describeOnBothDatabases } from '../../support/databases.js';
import { readJson } from '../../support/examples.js';
import {
  attachment,
  diagnosticsOf,
  library,
  linkIn,
  newUrl,
  resourcesIn,
  valuesIn,
} from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { inShared } from '../../support/shared.js';
import { describeIf } from '../../support/skipping.js';

const CODES = ['semver', 'integer', 'alpha', 'date', 'natural'];
const CASES = inShared('cases', 'version-order.json');
// These have no public source, so a clone with only the public corpus skips them.
const describeWithCases = describeIf(existsSync(CASES), 'needs ../shared/cases', {
  excused: !existsSync(inShared('cases')),
});

function declaring(algorithm, fhir = 'r4') {
  if (algorithm === undefined) return {};
  const [type, value] = CODES.includes(algorithm)
    ? ['Coding', { system: 'http://hl7.org/fhir/version-algorithm', code: algorithm }]
    : ['String', algorithm];
  if (fhir === 'r5') return { [`versionAlgorithm${type}`]: value };
  return {
    extension: [
      {
        url: 'http://hl7.org/fhir/StructureDefinition/artifact-versionAlgorithm',
        [`value${type}`]: value,
      },
    ],
  };
}

describeOnBothDatabases('resolving', (database) => {
  const server = useServer({ database });

  async function store(versions, fields = {}) {
    const url = fields.url ?? newUrl();
    for (const version of versions)
      await server.admin.create(library({ url, version, status: 'active', ...fields }));
    return url;
  }
  const versionOf = async (canonical) => (await server.anonymous.resolve(canonical)).body.version;

  describeWithCases('the recorded histories', () => {
    test.each(readJson(CASES).histories.map((history) => [history.name, history]))(
      '%s',
      async (_, history) => {
        const { versions, newestFirst, latest, lookups = {} } = history;
        const shuffles = fc.sample(fc.shuffledSubarray(versions, { minLength: versions.length }), {
          seed: 7,
          numRuns: 2,
        });
        for (const [index, order] of [versions, versions.toReversed(), ...shuffles].entries()) {
          const [client, url] = [server.admin.on(['r4', 'r5', 'r4b'][index % 3]), newUrl()];
          for (const item of order) {
            const {
              version,
              status = 'active',
              date,
              algorithm = history.algorithm,
            } = typeof item === 'string' ? { version: item } : item;
            await client.create(
              library({
                url,
                version: version ?? undefined,
                status,
                date,
                ...declaring(algorithm, client.fhir),
              }),
            );
          }
          const listed = async (path, query) =>
            resourcesIn((await client.get(path, { url, ...query })).body).map(
              ({ version }) => version ?? null,
            );
          expect(await listed('$versions')).toEqual(newestFirst);
          expect(await listed('Library', { _sort: '-version' })).toEqual(newestFirst);
          expect(await listed('Library', { _sort: 'version' })).toEqual(newestFirst.toReversed());
          expect((await client.resolve(url)).body.version).toBe(latest);
          const { resolve } = await client.data(
            `{ resolve(canonical: "${url}", fhir: ${client.fhir.toUpperCase()}) { version versions { version } } }`,
          );
          expect(resolve).toEqual({
            version: latest,
            versions: newestFirst.map((version) => ({ version })),
          });
          for (const [asked, found] of Object.entries(lookups)) {
            const { status, body } = await client.resolve(`${url}|${asked}`);
            expect([asked, status, body.version]).toEqual([
              asked,
              found === null ? 404 : 200,
              found ?? undefined,
            ]);
          }
        }
      },
    );
  });

  test('1.0.10 stored before 1.0.9 is the latest, and the answer says by which algorithm', async () => {
    const url = await store(['1.0.10', '1.0.9']);
    const { body, headers } = await server.anonymous.resolve(url);
    expect(body.version).toBe('1.0.10');
    expect(headers).toMatchObject({
      etag: 'W/"1"',
      'content-location': `${server.address}/fhir/r4/Library/${body.id}/_history/1`,
      'canonry-version-algorithm': 'semver',
      'canonry-version-algorithm-source': 'inferred',
    });
    expect((await server.anonymous.get('$current-canonical', { url })).body).toEqual(body);
    expect(linkIn((await server.anonymous.get('$versions', { url })).body, 'latest-version')).toBe(
      `${server.address}/fhir/r4/Library/${body.id}`,
    );
  });

  test('an unversioned copy stored after 2.0.0 does not take over, and there is only one', async () => {
    const url = await store(['2.0.0', undefined]);
    expect(await versionOf(url)).toBe('2.0.0');
    expect((await server.admin.post('Library', library({ url, version: undefined }))).status).toBe(
      409,
    );
  });

  test('a raw bar, %7C and %257C give the same answer', async () => {
    const url = await store(['1.0.0', '2.0.0']);
    const { hostname, port } = new URL(server.address);
    for (const bar of ['|', '%7C', '%257C']) {
      const response = await new Promise((resolve) =>
        get({ hostname, port, path: `/fhir/r4/$resolve?canonical=${url}${bar}1.0.0` }, resolve),
      );
      expect((await json(response)).version).toBe('1.0.0');
    }
  });

  test('a lookup shows a create and a new release at once, and is never "not modified"', async () => {
    const url = newUrl();
    expect((await server.anonymous.resolve(url)).status).toBe(404);
    for (const version of ['1.0.0', '1.1.0']) {
      await store([version], { url });
      // Both are at revision 1, so they have the same ETag.
      expect(
        (await server.anonymous.get('$resolve', { canonical: url }, { 'if-none-match': 'W/"1"' }))
          .body.version,
      ).toBe(version);
    }
  });

  test('a lookup that races with writes is never older than the last acknowledged one', async () => {
    const url = await store(['1']);
    let acknowledged = 1;
    const readers = Array.from({ length: 4 }, async () => {
      while (acknowledged < 25) {
        const floor = acknowledged;
        expect(Number(await versionOf(url))).toBeGreaterThanOrEqual(floor);
      }
    });
    for (; acknowledged < 25; acknowledged++) await store([String(acknowledged + 1)], { url });
    await Promise.all(readers);
  });

  test('a url that has only drafts gives the newest draft', async () => {
    expect(await versionOf(await store(['0.2.0', '0.10.0', '0.3.0'], { status: 'draft' }))).toBe(
      '0.10.0',
    );
  });

  test('a draft that moves to another url leaves the first', async () => {
    const draft = await server.admin.create(library());
    const url = newUrl();
    await Promise.all([versionOf(draft.url), versionOf(url)]);
    await server.admin.put(`Library/${draft.id}`, { ...draft, url });
    expect([await versionOf(draft.url), await versionOf(url)]).toEqual([undefined, '1.0.0']);
  });

  test('a near miss gets 404 with the versions that exist', async () => {
    const url = await store(['1.2.0', '1.2.7']);
    const answer = await server.anonymous.resolve(`${url}|1.2`);
    expect([answer.status, diagnosticsOf(answer)]).toEqual([
      404,
      expect.stringContaining('1.2.7, 1.2.0'),
    ]);
    expect((await server.anonymous.resolve(`${url.toUpperCase()}`)).status).toBe(404);
    expect((await server.anonymous.resolve(`${url}|`)).status).toBe(400);
    expect((await server.anonymous.get('ValueSet/$resolve', { canonical: url })).status).toBe(404);
  });

  test('a stored version that looks like a range is found exactly', async () => {
    expect(await versionOf(`${await store(['1.x', '1.5.0'])}|1.x`)).toBe('1.x');
  });

  test('a url that itself holds a bar resolves', async () => {
    const url = await store(['7'], { url: `${newUrl()}|2.7` });
    expect([await versionOf(url), await versionOf(`${url}|7`)]).toEqual(['7', '7']);
  });

  test('a fragment gives the contained resource', async () => {
    const contained = { resourceType: 'ValueSet', id: 'codes', name: 'Codes', status: 'active' };
    const url = await store(['1'], {
      contained: [contained],
      relatedArtifact: [{ type: 'depends-on', resource: '#codes' }],
    });
    expect((await server.anonymous.resolve(`${url}|1#codes`)).body).toEqual(contained);
    expect(
      await server.anonymous.data(`{ resolve(canonical: "${url}#codes") { resourceType name } }`),
    ).toEqual({ resolve: { resourceType: 'ValueSet', name: 'Codes' } });
    expect((await server.anonymous.resolve(`${url}#other`)).status).toBe(404);
  });

  test('duplicateBehavior refuses several matches, or lists them', async () => {
    const url = await store(['1.0.0', '1.1.0', '2.0.0']);
    expect((await server.anonymous.resolve(url, { duplicateBehavior: 'error' })).status).toBe(422);
    const { body } = await server.anonymous.resolve(`${url}|1.x`, {
      duplicateBehavior: 'all',
      resourceType: 'Library',
    });
    expect(resourcesIn(body).map(({ version }) => version)).toEqual(['1.1.0', '1.0.0']);
  });

  test('declarations that disagree put a warning on the answer', async () => {
    const url = await store(['9'], { ...declaring('integer'), date: '2020' });
    await store(['10'], { url, ...declaring('alpha'), date: '2023' });
    const { body, headers } = await server.anonymous.resolve(url);
    expect([body.version, headers['canonry-version-algorithm-source'], headers.warning]).toEqual([
      '9',
      'declared',
      expect.stringMatching(/alpha.*integer/),
    ]);
  });

  test('an expression that does not parse is refused at the write', async () => {
    const { status, body } = await server.admin.post('Library', library(declaring('%version1 +')));
    expect([status, body.issue[0].expression]).toEqual([422, ['Library.extension[0].valueString']]);
  });

  test.each([
    ['fails', '%version1.nothing()', /failed/],
    [
      'runs out of time',
      "iif('aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa!'.matches('^(a+)+$'), 1, -1)",
      /more than 1000 ms/,
    ],
  ])(
    'an expression that %s counts as undecided, with a warning',
    async (_, expression, warning) => {
      const url = await store(['1'], { ...declaring(expression), date: '2024' });
      await store(['2'], { url, date: '2020' });
      const { body, headers } = await server.anonymous.resolve(url);
      expect([body.version, headers.warning]).toEqual(['1', expect.stringMatching(warning)]);
    },
  );

  test.each([
    [{ version1: '1.0.10', version2: '1.0.9' }, 'version1', 'semver'],
    [{ version1: '10', version2: '9', algorithm: 'alpha' }, 'version2', 'alpha'],
    [{ version1: '4.0.001', version2: '4.0.1' }, 'neither', 'semver'],
    [{ version1: '1', version2: '2', expression: '-1' }, 'version1', '-1'],
  ])('$compare-versions of %j gives %s', async (query, newer, algorithm) => {
    const { body } = await server.anonymous.get('$compare-versions', query);
    expect([valuesIn(body, 'newer'), valuesIn(body, 'algorithm')]).toEqual([[newer], [algorithm]]);
  });

  test('$content finds the CQL in the second attachment, and any other by its type', async () => {
    const content = [
      attachment('application/elm+json', '{}'),
      attachment('text/cql', '// é'),
      { contentType: 'text/plain', url: 'http://example.org/elsewhere' },
    ];
    const url = await store(['1'], { content });
    const contentOf = (query) =>
      server.anonymous.get('Library/$content', { url, version: '1', ...query });
    expect(await contentOf()).toMatchObject({
      text: '// é',
      headers: {
        'content-type': 'text/cql',
        'content-security-policy': expect.stringContaining('sandbox'),
      },
    });
    expect((await contentOf({ contentType: 'application/elm+json' })).text).toBe('{}');
    expect(diagnosticsOf(await contentOf({ contentType: 'text/plain' }))).toContain(
      'http://example.org/elsewhere',
    );
  });

  test('$model-info goes by the name and version inside the document, across Libraries', async () => {
    const model = (version, note) =>
      `<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" name="Inner" version="${version}"><!--${note}--></modelInfo>`;
    const holding = (text, fields) =>
      store(['1'], { name: 'Outer', content: [attachment('application/xml', text)], ...fields });
    const older = await holding(model('1.10', 'older'), { date: '2020' });
    await holding(model('1.10', 'newer'), { date: '2024' });
    await holding(model('1.10', 'draft'), { date: '2025', status: 'draft' });
    await holding(model('1.9', ''), { date: '2026' });
    const ask = (query) => server.anonymous.get('Library/$model-info', { name: 'Inner', ...query });
    expect((await ask()).text).toBe(model('1.10', 'newer'));
    expect((await ask({ version: '1.9' })).text).toBe(model('1.9', ''));
    expect((await ask({ url: older })).text).toBe(model('1.10', 'older'));
    expect(diagnosticsOf(await ask({ version: '1' }))).toContain('1.10, 1.9');
    expect((await ask({ name: 'Outer' })).status).toBe(404);
  });
});
