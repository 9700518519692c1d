import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as lossless from 'lossless-json';
import { archiveOf, postArchive } from '../../support/archives.js';
import { canonry, folderWith, inProject } from '../../support/command.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { IS_FULL } from '../../support/effort.js';
import { exampleFiles, jsonFilesUnder, readJson } from '../../support/examples.js';
import {
  attachment,
  contentOf,
  library,
  newUrl,
  resourcesIn,
  valuesIn,
} from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { describeWithShared, inShared } from '../../support/shared.js';

const counts = ({ created, updated, unchanged, refused }) => [
  created,
  updated,
  unchanged,
  refused.length,
];
const exactly = (text) => contentOf(lossless.parse(text.replace(/^\uFEFF/, '')));
const inInputs = (...parts) => inProject('test/inputs', ...parts);
const textOf = ({ data }) => Buffer.from(data, 'base64').toString();
const bundleOf = (type, resources) => ({
  resourceType: 'Bundle',
  type,
  entry: resources.map((resource) => ({ resource })),
});

describeOnBothDatabases('import', (database) => {
  const server = useServer({ database });
  const run = (...args) => server.command('import', '--json', ...args);

  test.each([
    ['r4', 31],
    ['r4b', 35],
    ['r5', 35],
  ])("HL7's examples of %s import and read back equal", async (fhir, count) => {
    const files = exampleFiles(fhir);
    const { code, json } = await run('--fhir', fhir, ...files);
    expect([code, counts(json)]).toEqual([0, [count, 0, 0, 0]]);
    for (const file of files) {
      const { resourceType, id } = readJson(file);
      expect(exactly((await server.admin.on(fhir).get(`${resourceType}/${id}`)).text)).toEqual(
        exactly(readFileSync(file, 'utf8')),
      );
    }
    expect(counts((await run('--fhir', fhir, ...files)).json)).toEqual([0, 0, count, 0]);
  });

  test('folders, Bundles and NDJSON are opened, a message is stored whole, and the rest is ignored', async () => {
    const message = {
      ...bundleOf('message', [
        { resourceType: 'MessageHeader', eventUri: 'urn:x', source: { endpoint: 'urn:y' } },
      ]),
      id: 'whole',
    };
    const folder = folderWith({
      'a/ONE.JSON': library(),
      'a/b/bundle.json': bundleOf('transaction', [library(), bundleOf('searchset', [library()])]),
      'lines.ndjson': `${JSON.stringify(library())}\r\n\r\n${JSON.stringify(library())}\r\n`,
      'message.json': message,
      'README.md': '<b>Hello</b>',
      'package.json': { name: 'not-fhir' },
      'pom.xml': '<project/>',
      '._ONE.json': Buffer.from([0, 5, 22, 7]),
    });
    const { code, json, stderr } = await run(folder);
    expect([code, counts(json)]).toEqual([0, [6, 0, 0, 0]]);
    expect(json.ignored.map(({ file }) => file.slice(folder.length + 1)).sort()).toEqual([
      '._ONE.json',
      'README.md',
      'package.json',
      'pom.xml',
    ]);
    // Off a terminal there is no bar, and only a slow import says anything.
    expect(stderr).toMatch(/^([\w ]+…( \d+%)?\n){0,3}$/);
    expect(contentOf((await server.admin.get('Bundle/whole')).body)).toEqual(contentOf(message));
  });

  test('a bad file is refused with its cause and stops no other, unless the import is atomic', async () => {
    const [good, onLine] = [library(), library()];
    const folder = folderWith({
      'a "é".json': '{"resourceType": "Library",\n  oops',
      'b.json': good,
      'c.ndjson': `{nope}\n${JSON.stringify(onLine)}`,
      'd.json': library({ versionAlgorithmString: 'semver' }),
      'e.json': '',
    });
    const atomic = await run('--atomic', folder);
    expect([
      atomic.code,
      counts(atomic.json),
      (await server.admin.resolve(good.url)).status,
    ]).toEqual([1, [0, 0, 0, 4], 404]);
    const { code, json } = await run(folder, join(folder, 'missing.json'));
    expect([code, json.created]).toEqual([1, 2]);
    expect(json.refused).toEqual([
      { file: join(folder, 'missing.json'), reason: 'There is no such file or folder.' },
      { file: join(folder, 'a "é".json'), reason: expect.stringContaining('line 2, column 3') },
      { file: join(folder, 'c.ndjson'), reason: expect.stringMatching(/^line 1: /) },
      {
        file: join(folder, 'd.json'),
        reason: expect.stringMatching(/versionAlgorithmString.*--fhir r5/),
      },
      { file: join(folder, 'e.json'), reason: 'The file is empty.' },
    ]);
  });

  test('a flawed resource is stored with a warning and may be put back as it is, but --strict refuses it', async () => {
    const folder = folderWith({
      'flawed.json': library({ id: 'flawed', status: undefined, type: undefined }),
    });
    expect(counts((await run('--strict', folder)).json)).toEqual([0, 0, 0, 1]);
    expect((await run(folder)).json.warnings).toMatchObject([
      { reason: expect.stringMatching(/status is missing.*Library.type/) },
    ]);
    const { body } = await server.admin.get('Library/flawed');
    expect([body.status, (await server.admin.put('Library/flawed', body)).status]).toEqual([
      'draft',
      200,
    ]);
  });

  test('a changed draft is updated, and a changed released artifact is refused', async () => {
    const [draft, active] = [library(), library({ status: 'active' })];
    await run(folderWith({ 'a.json': draft, 'b.json': active }));
    const { json } = await run(
      folderWith({ 'a.json': { ...draft, title: 'New' }, 'b.json': { ...active, title: 'New' } }),
    );
    expect([counts(json), json.refused[0].reason]).toEqual([
      [0, 1, 0, 1],
      expect.stringContaining('never changes'),
    ]);
  });

  test('of two files that claim one url and version, the first in path order is stored, and both are named', async () => {
    const claim = library();
    const folder = folderWith({
      'b.json': { ...claim, title: 'Second' },
      'a.json': { ...claim, title: 'First' },
    });
    for (const expected of [
      [1, 0, 0, 1],
      [0, 0, 1, 1],
    ]) {
      const { json } = await run(join(folder, 'b.json'), join(folder, 'a.json'));
      expect([counts(json), json.refused[0].reason]).toEqual([
        expected,
        expect.stringMatching(/a\.json and .*b\.json/),
      ]);
    }
    expect((await server.admin.resolve(claim.url)).body.title).toBe('First');
  });

  test('two versions of one url that share an id are both kept', async () => {
    const url = newUrl();
    await run(
      folderWith({
        'a.json': library({ id: 'shared', url, version: '1' }),
        'b.json': library({ id: 'shared', url, version: '2' }),
      }),
    );
    expect(
      resourcesIn((await server.admin.get('$versions', { url })).body).map(({ id }) => id),
    ).toEqual(['shared-2', 'shared']);
  });

  test('without a url, nothing is overwritten by id, and only the same file updates a resource', async () => {
    const [one, other] = ['One', 'Other'].map((title) =>
      folderWith({ 'x.json': library({ id: 'no-url', url: undefined, title }) }),
    );
    expect(counts((await run(one)).json)).toEqual([1, 0, 0, 0]);
    expect(counts((await run(other)).json)).toEqual([1, 0, 0, 0]);
    expect(counts((await run(one, other)).json)).toEqual([0, 0, 2, 0]);
    writeFileSync(
      join(one, 'x.json'),
      JSON.stringify(library({ id: 'no-url', url: undefined, title: 'Edited' })),
    );
    expect(counts((await run(one)).json)).toEqual([0, 1, 0, 0]);
    expect((await server.admin.get('Library/no-url')).body.title).toBe('Edited');
  });

  test('an author imports what is active only as a draft, and an import releases no draft that is under review', async () => {
    const active = library({ status: 'active' });
    const folder = folderWith({ 'a.json': active });
    const { token } = await server.user('author');
    expect((await run('--token', token, folder)).json.refused[0].reason).toContain('--as-draft');
    await run('--token', token, '--as-draft', folder);
    const draft = (await server.admin.resolve(active.url)).body;
    await server.admin.operate(draft, 'comment', { type: 'review', text: 'Wait.' });
    expect([draft.status, (await run(folder)).json.refused[0].reason]).toEqual([
      'draft',
      expect.stringContaining('$release'),
    ]);
  });

  test('a file gives the same result however it was saved', async () => {
    const resource = library({ title: 'Café – “quoted”' });
    const json = JSON.stringify(resource, null, 2);
    const xml = (await server.admin.post('Library', resource, { accept: 'application/fhir+xml' }))
      .text;
    const windows1252 = (text) =>
      Buffer.from(text.replace('–', '\x96').replace('“', '\x93').replace('”', '\x94'), 'latin1');
    const files = Object.entries({ json, xml }).flatMap(([type, text]) => [
      [`bom.${type}`, `\uFEFF${text}`],
      [`CRLF.${type.toUpperCase()}`, text.replaceAll('\n', '\r\n')],
      [`little.${type}`, Buffer.from(`\uFEFF${text}`, 'utf16le')],
      [`big.${type}`, Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
      [`legacy.${type}`, windows1252(text.replace('UTF-8', 'windows-1252'))],
      [`no-extension-${type}`, text],
    ]);
    const ndjson = {
      'wide.ndjson': Buffer.from(`\uFEFF${JSON.stringify(resource)}\r\n`, 'utf16le'),
      'returns.ndjson': `${JSON.stringify(resource)}\r${JSON.stringify(resource)}\r`,
    };
    expect((await run(folderWith({ ...Object.fromEntries(files), ...ndjson }))).json).toMatchObject(
      { unchanged: 15, created: 0, updated: 0, refused: [], ignored: [] },
    );
  });

  test('so does a .cql file', async () => {
    const cql = "library Saved version '1'\n// Café\ndefine X: 1\n";
    const files = {
      'clean.cql': cql,
      'windows.CQL': `\uFEFF${cql.replaceAll('\n', '\r\n')}`,
      'wide.cql': Buffer.from(`\uFEFF${cql}`, 'utf16le'),
    };
    const { json } = await run(folderWith(files), '--base', 'http://example.org/saved');
    expect(counts(json)).toEqual([1, 0, 2, 0]);
    const canonical = 'http://example.org/saved/Library/Saved';
    expect((await server.admin.get('Library/$content', { canonical })).text).toBe(cql);
  });

  test('a Library and its CQL file are one artifact, and an edited file changes only the CQL', async () => {
    const read = async () => (await server.admin.get('Library/Fluids')).body;
    const { json } = await run(inInputs('ig-loader'));
    expect([counts(json), json.warnings]).toEqual([[1, 0, 0, 0], []]);
    const before = await read();
    expect(before.content.map(textOf)).toEqual([expect.stringContaining('Target: 2000')]);

    const relatedArtifact = [{ type: 'depends-on', resource: newUrl() }];
    await server.admin.put('Library/Fluids', { ...before, relatedArtifact });
    const edited = "library Fluids version '0.1.0'\ndefine Target: 2500\n";
    const update = await run(folderWith({ 'F.cql': edited }), '--base', 'http://example.org/h');
    const { content, meta, ...rest } = await read();
    expect([counts(update.json), content.map(textOf)]).toEqual([[0, 1, 0, 0], [edited]]);
    expect(rest).toEqual({ ...before, relatedArtifact, content: undefined, meta: undefined });
  });

  test('a placeholder is not stored as released, unless its package has the CQL', async () => {
    const active = library({
      name: 'Packed',
      status: 'active',
      content: [{ id: 'ig-loader-Packed.cql' }],
    });
    const files = { 'package/Library.json': active };
    expect(await postArchive(server.admin, await archiveOf(files))).toMatchObject({
      created: 0,
      refused: [expect.stringMatching(/placeholder for "Packed.cql".*--as-draft/)],
    });
    const whole = await archiveOf({ ...files, 'package/cql/Packed.cql': 'library Packed' });
    expect(await postArchive(server.admin, whole)).toMatchObject({ created: 1, refused: [] });
    expect((await server.admin.resolve(active.url)).body.content.map(textOf)).toEqual([
      'library Packed',
    ]);
  });

  test('a source is preferred to its built copies, unless their folder is named', async () => {
    const [source, other] = [library({ title: 'Source' }), library()];
    const folder = folderWith({
      'temp/guide/bundles/all.json': bundleOf('transaction', [{ ...source, title: 'Old' }, other]),
      'temp/guide/bundles/copy.json': { ...source, title: 'Older' },
      'temp/guide/input/source.json': source,
    });
    const guide = join(folder, 'temp/guide');
    const { json } = await run(guide);
    expect([counts(json), json.ignored]).toEqual([
      [2, 0, 0, 0],
      [{ file: join(guide, 'bundles'), reason: expect.stringMatching(/^2 built copies/) }],
    ]);
    expect((await server.admin.resolve(source.url)).body.title).toBe('Source');
    expect(counts((await run(guide, join(guide, 'bundles'))).json)).toEqual([0, 1, 1, 2]);
  });

  test('two packages whose value set differs only in its narrative are both published', async () => {
    const warnings = [];
    for (const name of ['first', 'second']) {
      const folder = inInputs('shared-value-set', name, 'package');
      const files = readdirSync(folder).map((it) => [`package/${it}`, readJson(join(folder, it))]);
      const report = await postArchive(server.admin, await archiveOf(Object.fromEntries(files)));
      const published = await server.admin.get(`/packages/example.${name}/1.0.0`);
      expect([report.refused, published.status]).toEqual([[], 200]);
      warnings.push(report.warnings);
    }
    expect(warnings).toEqual([[], [expect.stringContaining('only in generated narrative')]]);
  });

  test('a dry run gives the report of the import, and leaves no trace', async () => {
    const [draft, twin] = [library(), library()];
    await server.admin.create(draft);
    const patient = { resourceType: 'Patient', id: 'rehearsed' };
    const folder = folderWith({
      'a.json': [{ ...draft, title: 'New' }, twin, patient, patient],
      'b.json': [
        { ...twin, meta: { source: 'urn:elsewhere' } },
        { ...twin, title: 'Rival' },
      ],
      'c.tgz': await archiveOf({
        'package/package.json': { name: 'example.rehearsed', version: '1.0.0' },
        'package/a.json': library({ status: 'active', content: [attachment('text/plain', 'a')] }),
      }),
      'd.cql': 'library Rehearsed',
      'e.ndjson': '\r\n',
    });
    const lastEntry = async () => (await server.admin.get('/api/audit/verify')).text;
    const before = await lastEntry();
    const dry = await run(folder, '--base', newUrl(), '--dry-run');
    expect([await lastEntry(), (await server.admin.resolve(twin.url)).status]).toEqual([
      before,
      404,
    ]);
    expect([dry.code, counts(dry.json), dry.json.refused[1].reason]).toEqual([
      1,
      [4, 1, 2, 2],
      'The file is empty.',
    ]);
    expect((await run(folder, '--base', newUrl())).json).toEqual(dry.json);
    expect(await lastEntry()).not.toBe(before);
  });

  test('$import takes one file as its body, a form, and a multipart body that breaks off', async () => {
    expect(
      valuesIn(
        (await server.admin.post('$import', bundleOf('collection', [library(), library()]))).body,
        'created',
      ),
    ).toEqual([2]);
    const form = new FormData();
    form.append('file', new Blob([JSON.stringify(library())]), 'a.json');
    expect(valuesIn((await server.admin.post('$import', form)).body, 'created')).toEqual([1]);
    const cut =
      '--b\r\nContent-Disposition: form-data; name="f"; filename="a.json"\r\n\r\n{"resourceType"';
    expect(
      (
        await server.admin.post('$import', cut, {
          'content-type': 'multipart/form-data; boundary=b',
        })
      ).status,
    ).toBe(400);
    expect(
      (await server.admin.post('$import', cut, { 'content-type': 'multipart/form-data' })).status,
    ).toBe(400);
    const files = [{ name: 'a.json', text: JSON.stringify(library()) }];
    expect(
      await server.admin.data(
        'mutation($files: [FileInput!]!) { importFiles(files: $files) { created } }',
        { files },
      ),
    ).toEqual({ importFiles: { created: 1 } });
  });

  test('without a token the command says so, and exits 1', async () => {
    const { code, stderr } = await canonry([
      'import',
      '--server',
      server.address,
      folderWith({ 'a.json': library() }),
    ]);
    expect([code, stderr]).toEqual([1, expect.stringContaining('--token')]);
  });

  // The tests of search also import the quality measures into PostgreSQL.
  if (database === 'postgres' && !IS_FULL) return;

  describeWithShared('real content', () => {
    test('the quality measures give 676 artifacts, each of which resolves, and a second run changes nothing', async () => {
      const folder = inShared('corpus', 'ecqm-2021');
      const { code, json } = await run(folder);
      expect([code, counts(json)]).toEqual([0, [676, 0, 1, 0]]);
      expect(
        json.warnings.filter(({ reason }) => reason.includes('status is missing')),
      ).toHaveLength(11);
      expect(counts((await run(folder)).json)).toEqual([0, 0, 677, 0]);

      for (const resource of jsonFilesUnder(folder).map(readJson)) {
        const { url, version } = resource;
        const canonical = version === undefined ? url : `${url}|${version}`;
        const [rest, graphql] = await Promise.all([
          server.anonymous.get('$resolve', { canonical }, { 'accept-encoding': 'identity' }),
          server.anonymous.data(
            'query($canonical: String!) { resolve(canonical: $canonical) { url version } }',
            { canonical },
          ),
        ]);
        expect(JSON.stringify(contentOf({ ...rest.body, status: resource.status }))).toBe(
          JSON.stringify(contentOf({ ...resource, status: resource.status })),
        );
        expect(graphql.resolve).toEqual({ url, version: version ?? null });
      }
    }, 240_000);

    test('bare ModelInfo files come back byte for byte, with their types in GraphQL', async () => {
      const folder = inShared('corpus', 'modelinfo');
      expect(counts((await run(folder)).json)).toEqual([5, 0, 0, 0]);
      const models = [
        ['FHIR', '4.0.1', 931],
        ['QDM', '5.6', 130],
        ['QICore', '4.1.1', 298],
        ['USCore', '3.1.1', 164],
        ['USCore', '6.1.0', 206],
      ];
      for (const [index, file] of readdirSync(folder).sort().entries()) {
        const [name, version, typeCount] = models[index];
        const { bytes } = await server.anonymous.get('Library/$model-info', { name, version });
        expect(bytes.equals(readFileSync(join(folder, file)))).toBe(true);
        const { modelInfo } = await server.anonymous.data(
          `{ modelInfo(name: "${name}", version: "${version}") { typeCount types { elements { type } } } }`,
        );
        expect([modelInfo.typeCount, modelInfo.types.length]).toEqual([typeCount, typeCount]);
        const untyped = modelInfo.types
          .flatMap(({ elements }) => elements)
          .filter(({ type }) => !type);
        // Three elements have no type in the documents themselves.
        expect(untyped).toHaveLength({ '4.1.1': 1, '6.1.0': 2 }[version] ?? 0);
      }
      const { resolve } = await server.anonymous
        .data(`{ resolve(canonical: "http://hl7.org/fhir/Library/FHIR-ModelInfo|4.0.1") {
        status ... on Library { modelInfo { types(name: "FHIR.Patient") { baseType elements { name type } } } } } }`);
      expect(resolve).toMatchObject({
        status: 'draft',
        modelInfo: { types: [{ baseType: 'FHIR.DomainResource' }] },
      });
      expect(resolve.modelInfo.types[0].elements).toContainEqual({
        name: 'deceased',
        type: 'Choice<FHIR.boolean, FHIR.dateTime>',
      });
    });

    test("a guide's repository imports with no Library refused", async () => {
      const { json } = await run(inShared('guides', 'sample-content-ig'), '--dry-run');
      // Other tests have stored some of its value sets.
      expect([json.created + json.updated + json.unchanged, json.refused]).toEqual([224, []]);
    });

    test('the opioid guideline imports whole, its XML file included', async () => {
      const { code, json } = await run(inShared('corpus', 'opioid-cds'));
      expect([code, json.refused, json.ignored, json.created + json.unchanged]).toEqual([
        0,
        [],
        [],
        106,
      ]);
    });
  });
});
