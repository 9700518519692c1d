import { createHash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, inProject } from '../../support/command.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { inventedGuide, push } from '../../support/guides.js';
import { SHAREABLE, Team } from '../../support/releasing.js';
import { library, newUrl, resourcesIn } from '../../support/resources.js';
import { TestServer } from '../../support/server.js';
import { runSql, selectSql } from '../../support/sql.js';

// Written in the format 1797900000000. These are the SHA-256 of what Library/large was then served as.
const BACKUP = inProject('test', 'released', 'histories', 'before-pieces.backup');
const SERVED_BEFORE = [
  '4a11e49e4e5fa095044692aa51e10be0183407f312ab18a8bbb862c9548ddbe0',
  'dc9a2b68810441753fdc26fe1b447e741e75bf98a49c244a1a674208442c1ee1',
  'f575c9785562365c7d7e7e2dba5b213014ba3ffbbbec27daf2693892c75be0fe',
];
const KB = 1024;
const FLAGS = ['--log-level', 'trace', '--cache-mb', '0'];

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const noise = (seed, length) =>
  createHash('shake256', { outputLength: length }).update(seed).digest();
/** 400 KB as JSON. */
const largeContent = (seed) => [
  { contentType: 'application/pdf', data: noise(seed, 300 * KB).toString('base64') },
];
const pathOf = ({ resourceType, id }) => `${resourceType}/${id}`;

describeOnBothDatabases('large bodies', (database) => {
  const server = new TestServer({ database, flags: FLAGS });
  /** What each revision was answered with when it was written. */
  const written = new Map(
    SERVED_BEFORE.map((digest, index) => [`Library/large/_history/${index + 1}`, digest]),
  );

  beforeAll(async () => {
    await server.prepare();
    expect(await server.maintain('restore', BACKUP)).toMatchObject({ code: 0 });
    await server.start();
  });
  afterAll(() => server.stop());

  async function storedBytes() {
    const sum = (column, table) =>
      `(SELECT COALESCE(SUM(octet_length(${column})), 0) FROM ${table})`;
    const sums = [sum('bytes', 'piece'), sum('body', 'revision'), sum('node', 'graph_node')];
    return Number((await selectSql(server, `SELECT ${sums.join(' + ')} AS bytes`))[0].bytes);
  }

  async function growthBy(work) {
    const before = await storedBytes();
    await work();
    return (await storedBytes()) - before;
  }

  function noted({ status, body, bytes }) {
    expect(status).toBeLessThan(300);
    written.set(`${pathOf(body)}/_history/${body.meta.versionId}`, sha256(bytes));
    return body;
  }

  /** By PUT and PATCH in turn. Each title has another length, which moves all that follows it. */
  async function editTitle(resource, times) {
    const patchType = { 'content-type': 'application/json-patch+json' };
    for (let edit = 1; edit <= times; edit++) {
      const [path, title] = [pathOf(resource), 'Retitled'.padEnd(8 + edit, '!')];
      const patch = [{ op: 'replace', path: '/title', value: title }];
      noted(
        await (edit % 2
          ? server.admin.put(path, { ...resource, title })
          : server.admin.request('PATCH', path, patch, patchType)),
      );
    }
  }

  async function expectAllWritten({ admin }) {
    for (const [path, digest] of written)
      expect([path, sha256((await admin.get(path)).bytes)]).toEqual([path, digest]);
  }

  test('the upgrade keeps three revisions of 230 KB once, and a later edit shares their pieces', async () => {
    await expectAllWritten(server);
    expect(await storedBytes()).toBeLessThan(300 * KB);
    const { body } = await server.admin.get('Library/large');
    expect(await growthBy(() => editTitle(body, 4))).toBeLessThan(20 * KB);
    expect((await server.admin.get('Library/large/$dependencies')).text).toContain('ValueSet/199');
  });

  test('an attachment is kept once through edits, a release, a new draft and a retirement', async () => {
    const team = await Team.of(server);
    const draft = noted(await team.author.post('Library', library({ content: largeContent('a') })));
    const growth = await growthBy(async () => {
      await editTitle(draft, 4);
      const released = await team.release(draft);
      await team.draft(released, '1.1.0');
      expect((await server.admin.operate(released, 'retire')).status).toBe(200);
    });
    expect(growth).toBeLessThan(150 * KB);
    const history = resourcesIn((await server.admin.get(`${pathOf(draft)}/_history`)).body);
    expect(history.map(({ content }) => content[0].data === draft.content[0].data)).toEqual(
      Array(7).fill(true),
    );
    const diff = await server.admin.get('Library/$artifact-diff', {
      source: `${pathOf(draft)}/_history/1`,
      target: `${pathOf(draft)}/_history/2`,
    });
    expect([diff.status, diff.text]).toEqual([200, expect.stringContaining('Retitled!')]);
    expect(diff.text).not.toContain('Library.content');
  });

  test('a push keeps an unchanged attachment once', async () => {
    const { files } = inventedGuide();
    const pushTitled = (title) =>
      push(server.admin, {
        'ig.ini': files['ig.ini'],
        'input/guide.json': files['input/guide.json'],
        'input/resources/Large.json': library({
          id: 'Large',
          url: undefined,
          title,
          content: largeContent('b'),
        }),
      });
    expect(await growthBy(() => pushTitled('First'))).toBeGreaterThan(400 * KB);
    const growth = await growthBy(() => pushTitled('The second'));
    expect([growth > 0, growth < 50 * KB]).toEqual([true, true]);
  });

  test('an edit of a large value set stores and indexes only what it changes', async () => {
    const concept = Array.from({ length: 5000 }, (_, n) => ({
      code: `c${n}`,
      display: `Invented finding ${n}`,
    }));
    const composed = (concept) => ({ include: [{ system: 'http://example.org/codes', concept }] });
    const valueSet = noted(
      await server.admin.post('ValueSet', {
        resourceType: 'ValueSet',
        url: newUrl('ValueSet'),
        ...SHAREABLE,
        status: 'draft',
        compose: composed(concept),
      }),
    );
    // A row that is written again loses this mark.
    await runSql(server, "UPDATE search_value SET exact = 'mark' WHERE head = 'c7'");
    expect(await growthBy(() => editTitle(valueSet, 4))).toBeLessThan(20 * KB);
    expect(
      await selectSql(server, "SELECT head FROM search_value WHERE exact = 'mark'"),
    ).toHaveLength(1);

    const totals = (...queries) =>
      Promise.all(
        queries.map(
          async (query) =>
            (await server.admin.get(`ValueSet?_id=${valueSet.id}&_summary=count&${query}`)).body
              .total,
        ),
      );
    expect(await totals('title=retitled', 'title=invented', '_text=retitled', 'code=c7')).toEqual([
      1, 0, 1, 1,
    ]);
    const compose = composed(concept.with(7, { code: 'other' }));
    noted(await server.admin.put(pathOf(valueSet), { ...valueSet, compose, publisher: undefined }));
    expect(
      await totals('code=c7', 'code=other', 'code=c8', 'publisher=tests', '_text=retitled'),
    ).toEqual([0, 1, 1, 0, 0]);
  });

  test('a large body takes as many queries to read as a small one', async () => {
    const small = await server.admin.create(library());
    const queriesFor = (path) => server.queriesOf(() => server.admin.get(path));
    expect(await queriesFor('Library/large')).toBe(await queriesFor(pathOf(small)));
  });

  if (database === 'sqlite')
    test('edits do not pile up in the data folder while the server runs', async () => {
      const folderBytes = () =>
        readdirSync(server.data).reduce(
          (sum, file) => sum + statSync(join(server.data, file)).size,
          0,
        );
      await editTitle((await server.admin.get('Library/large')).body, 20);
      expect(folderBytes()).toBeLessThan(4000 * KB);
    });

  test('every revision comes back byte for byte, also from a backup', async () => {
    await expectAllWritten(server);
    const file = join(folderWith(), 'backup');
    await server.maintain('backup', '--out', file);
    const restored = await new TestServer({ database }).prepare();
    try {
      expect(await restored.maintain('restore', file)).toMatchObject({ code: 0 });
      await expectAllWritten(await restored.start());
    } finally {
      await restored.stop();
    }
  });

  test('verify names what a missing piece belongs to, and no part of that is served', async () => {
    expect((await server.maintain('verify')).code).toBe(0);
    const firstPieceIn = (table) =>
      `(SELECT substr(pieces, 1, 43) FROM ${table} WHERE resource_key = 1 AND revision = 2)`;
    await runSql(
      server,
      `DELETE FROM piece WHERE digest IN (${firstPieceIn('revision')}, ${firstPieceIn('graph_node')})`,
    );
    expect((await server.maintain('verify', '--json')).json.problems).toEqual([
      expect.stringMatching(/^r4 Library\/large, revision 2: .*lacks a piece/),
      expect.stringMatching(/of the dependency index is missing/),
    ]);
    expect((await server.admin.get('Library/large/_history/2')).status).toBe(500);
  });
});
