import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { tarOf, withHeaderField } from '../../support/archives.js';
import { inProject } from '../../support/command.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { IS_FULL, SEED } from '../../support/effort.js';
import { library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const RUNS = IS_FULL ? 2000 : 100;
const HANG_MS = 30_000;
const SAMPLE = 'http://example.org/hydration/Library/HydrationCheck';

if (IS_FULL) jest.setTimeout(900_000);

const samples = readdirSync(inProject('artifacts'), { recursive: true })
  .filter((name) => /^(archived|input\/\w+)\/.*\.json$/.test(name))
  .map((name) => readFileSync(inProject('artifacts', name), 'utf8'));

const FRAGMENTS = [
  ...'{}[]<>"\'\\/|,:;$%&#*=?_^~.-+ \n\0\u00a0\u202e😀',
  ...[
    '',
    'null',
    'true',
    '{}',
    '[]',
    '""',
    '0',
    '-1',
    '1e999',
    '1e-999',
    '0.700',
    '9'.repeat(30),
    'NaN',
  ],
  ...[
    '\\u0000',
    '\\ud800',
    '__proto__',
    'constructor',
    'toString',
    'x'.repeat(3000),
    '%00',
    '%ff',
    '..',
  ],
  ...[
    '<!--',
    '<![CDATA[',
    ']]>',
    '<?x?>',
    '&#0;',
    '&#xD800;',
    '&x;',
    ' xmlns=""',
    '<extension/>',
    '<contained/>',
  ],
  ...[
    '1.0.x',
    '>=1',
    '1.0.10',
    'ge',
    'ap',
    '2026-02-30',
    '0000',
    '9999-12-31T23:59:60+14:00',
    'Library/',
    SAMPLE,
  ],
];
const fragment = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(...FRAGMENTS) },
  fc.string({ unit: 'binary', maxLength: 4 }),
);
const oddText = fc.array(fragment, { maxLength: 4 }).map((parts) => parts.join(''));
const place = fc.noBias(fc.nat());

/** One of the sources, with a few runs of its bytes replaced. */
const mutated = (sources) =>
  fc
    .tuple(
      fc.constantFrom(...sources),
      fc.array(fc.tuple(place, fc.nat(12), fragment), { minLength: 1, maxLength: 3 }),
    )
    .map(([source, edits]) =>
      edits.reduce((bytes, [offset, length, text]) => {
        const at = offset % (bytes.length + 1);
        return Buffer.concat([
          bytes.subarray(0, at),
          Buffer.from(text),
          bytes.subarray(at + length),
        ]);
      }, Buffer.from(source)),
    );

/** Well-formed, with one value replaced, so that it gets past the parser. */
const withOddValue = (sources, pattern, value) =>
  fc.tuple(fc.constantFrom(...sources), place, value).map(([source, offset, text]) => {
    const matches = [...source.matchAll(pattern)];
    const { 0: found, index } = matches[offset % matches.length];
    return source.slice(0, index) + text + source.slice(index + found.length);
  });

describeOnBothDatabases(`fuzzing from the seed ${SEED} gives no 500 and no hang`, (database) => {
  const server = useServer({ database, flags: ['--samples'] });

  /** Some inputs must be taken and some refused, or the fuzzing has not reached the parser. */
  async function fuzz(input, send, isTaken = ({ status }) => status < 300) {
    const taken = new Set();
    const property = fc.asyncProperty(input, async (value) => {
      const answer = await send(value);
      expect(answer.status).toBeLessThan(500);
      if (answer.status >= 400) expect(answer.body.resourceType).toBe('OperationOutcome');
      taken.add(isTaken(answer));
    });
    await fc.assert(property, {
      seed: SEED,
      numRuns: RUNS,
      timeout: HANG_MS,
      endOnFailure: true,
      includeErrorInReport: true,
    });
    expect(taken).toEqual(new Set([true, false]));
  }

  /** Under a url of its own, so that it gets as far as being stored. */
  let count = 0;
  function create(body, type) {
    const text = Buffer.from(body)
      .toString('latin1')
      .replaceAll('example.org', `example.org/${count++}`);
    const [, name = 'Library'] = /(?:"resourceType": "|<)([A-Z]\w+)/.exec(text) ?? [];
    return server.admin.post(name, Buffer.from(text, 'latin1'), { 'content-type': type });
  }

  test('JSON', () => {
    const value = fc.oneof(oddText, fc.jsonValue({ maxDepth: 2 })).map((it) => JSON.stringify(it));
    return fuzz(
      fc.oneof(mutated(samples), withOddValue(samples, /(?<=": )"[^"\\]*"/g, value)),
      (body) => create(body, 'application/fhir+json'),
    );
  });

  test('XML', async () => {
    const sources = [];
    for (const { resourceType, id } of samples.map((text) => JSON.parse(text)))
      sources.push((await server.admin.get(`${resourceType}/${id}`, { _format: 'xml' })).text);
    await fuzz(
      fc.oneof(mutated(sources), withOddValue(sources, /(?<= value=")[^"]*/g, oddText)),
      (body) => create(body, 'application/fhir+xml'),
    );
  });

  test('canonicals', () => {
    const canonical = fc.oneof(
      oddText,
      oddText.map((version) => `${SAMPLE}|${version}`),
      mutated([`${SAMPLE}|1.0.x`, `${SAMPLE}|1.0.10#a`]).map(String),
      fc.constant(SAMPLE),
    );
    const question = fc.constantFrom(
      (text) => ['$resolve', { canonical: text }],
      (text) => ['$resolve', { canonical: SAMPLE, manifest: text }],
      (text) => ['$resolve', { canonical: SAMPLE, artifactVersion: text }],
      (text) => ['$versions', { url: text }],
      (text) => ['Library/$dependencies', { canonical: text }],
      (text) => ['Library/$model-info', { name: text, version: text }],
      (text) => ['$compare-versions', { version1: text, version2: '1.0.0' }],
      (text) => [`Library/${encodeURIComponent(text)}`],
      (text) => [`/packages/${encodeURIComponent(text)}/1.0.0`],
    );
    return fuzz(fc.tuple(question, canonical), ([ask, text]) => server.admin.get(...ask(text)));
  });

  test('search', async () => {
    const { resource } = (await server.admin.get('metadata')).body.rest[0];
    const general = [
      '_sort',
      '_count',
      '_cursor',
      '_include',
      '_revinclude',
      '_elements',
      '_text',
      '_lastUpdated',
    ];
    const modifier = fc.oneof(
      { weight: 3, arbitrary: fc.constant('') },
      fc.constantFrom(
        ':exact',
        ':contains',
        ':missing',
        ':not',
        ':text',
        ':below',
        ':above',
        ':identifier',
        ':Library',
        ':',
        '.name',
      ),
    );
    const search = fc
      .constantFrom(
        ...resource.filter(({ type }) => ['Library', 'ValueSet', 'Observation'].includes(type)),
      )
      .chain(({ type, searchParam }) => {
        const name = fc.constantFrom(...general, ...searchParam.map(({ name }) => name));
        const pair = fc
          .tuple(name, modifier, fc.oneof({ weight: 4, arbitrary: oddText }, name))
          .map(([code, suffix, value]) => [code + suffix, value]);
        return fc.tuple(fc.constant(type), fc.array(pair, { minLength: 1, maxLength: 2 }));
      });
    await fuzz(search, ([type, query]) =>
      server.admin.post(`${type}/_search`, String(new URLSearchParams(query)), {
        'content-type': 'application/x-www-form-urlencoded',
      }),
    );
  });

  test('archives', async () => {
    const manifest = JSON.stringify(
      { name: 'example.fuzz', version: '1.0.0', fhirVersions: ['4.0.1'], dependencies: { a: '1' } },
      null,
      1,
    );
    const tarWith = (text) =>
      tarOf({
        'package/package.json': text,
        [`package/${'long'.repeat(30)}.json`]: library({ url: `${SAMPLE}Packed` }),
      });
    const tar = await tarWith(manifest);
    const field = fc.constantFrom(0, 100, 124, 136, 156, 157, 257, 345);
    const archive = fc.oneof(
      mutated([gzipSync(tar)]),
      mutated([tar]).map((bytes) => gzipSync(bytes)),
      fc
        .tuple(field, oddText)
        .map(([offset, text]) => gzipSync(withHeaderField(tar, offset, text))),
      withOddValue(
        [manifest],
        /"[^"]*"(?!:)(?=,?\n)/g,
        fc.oneof(oddText, fc.jsonValue()).map((it) => JSON.stringify(it)),
      ).map(async (text) => gzipSync(await tarWith(text))),
    );
    await fuzz(
      archive.map((bytes) => ({ bytes })),
      async ({ bytes }) =>
        server.admin.post('$import?fhirFromPackage=true', await bytes, {
          'content-type': 'application/tar+gzip',
        }),
      ({ text }) => !text.includes('"refused"'),
    );
  });
});
