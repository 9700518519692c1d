import { request } from 'node:http';
import { packageWith, postArchive } from '../../support/archives.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import {
  approveAndRelease,
  changesIn,
  cqlOf,
  edited,
  formOf,
  inventedGuide,
  lockedBy,
  problemsIn,
  push,
  statusOf,
  step,
} from '../../support/guides.js';
import { inInputs } from '../../support/inputs.js';
import { library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const lowered = (files) => edited(files, 'input/cql/Shared.cql', '65', '60');

describeOnBothDatabases('pushing a guide', (database) => {
  const server = useServer({ database });
  let author;
  beforeAll(async () => {
    author = await server.user('author');
  });
  const auditHead = async () => (await server.admin.get('/api/audit')).body.entries[0]?.sequence;
  async function released(guide = inventedGuide(), query) {
    await approveAndRelease(server, (await push(author, guide.files, query)).changeSet);
    return guide;
  }

  test('it makes drafts, which one approval releases, locks and publishes', async () => {
    const { name, base, drinks, files, packageId } = inventedGuide();
    const report = await push(author, files, { title: 'First', description: 'Why.' });
    expect(report).toMatchObject({ created: 6, refused: [] });
    expect(report.warnings).toContainEqual({
      file: 'input/resources/Age.json',
      reason: 'Filled in: experimental, publisher, url, version.',
    });
    const status = await statusOf(author, report.changeSet);
    expect(status).toMatchObject({
      title: 'First',
      description: 'Why.',
      state: 'editing',
      author: 'author',
    });
    expect(changesIn(status)).toEqual([
      `added ImplementationGuide/${name}|1.0.0`,
      'added Library/Alone|1.0.0',
      'added Library/Rule|1.0.0',
      'added Library/Shared|1.0.0',
      'added Measure/Age|1.0.0',
      'vendored ValueSet/2.999.1|20260101',
    ]);
    expect(problemsIn(status).map(({ rule }) => rule)).toEqual(['approvals']);
    for (const { canonical } of status.members)
      expect((await author.resolve(canonical)).body.status).toBe('draft');
    const rule = (await author.resolve(`${base}/Library/Rule`)).body;
    expect(rule.content.map(({ contentType }) => contentType)).toEqual([
      'text/cql',
      'application/elm+json',
      'application/elm+xml',
    ]);

    await approveAndRelease(server, report.changeSet);
    expect(await statusOf(author, report.changeSet)).toMatchObject({
      state: 'released',
      endedBy: 'admin',
      gates: [],
      approvals: [{ user: 'admin' }],
    });
    expect(await lockedBy(author, `${base}/Measure/Age`)).toEqual([
      `${base}/Library/Rule|1.0.0`,
      `${base}/Library/Shared|1.0.0`,
    ]);
    const { id, meta, ...vendored } = (await author.resolve(drinks)).body;
    expect({ ...vendored, id: '2.999.1' }).toEqual(files['input/vocabulary/drinks.json']);
    expect((await author.get(`/packages/${packageId}`)).body['dist-tags']).toEqual({
      latest: '1.0.0',
    });
    expect((await server.maintain('verify', '--json')).json.problems).toEqual([]);
  });

  test('the same tree changes nothing, before or after its release, however it was saved', async () => {
    const { files } = inventedGuide();
    const { changeSet } = await push(author, files);
    await step(server.admin, changeSet, 'approve');
    const head = await auditHead();
    const onWindows = Object.fromEntries(
      Object.entries(files).map(([path, content]) => [
        path,
        `\uFEFF${typeof content === 'string' ? content : JSON.stringify(content, null, 4)}`.replaceAll(
          '\n',
          '\r\n',
        ),
      ]),
    );
    for (const tree of [files, onWindows])
      expect(await push(author, tree)).toMatchObject({
        created: 0,
        updated: 0,
        unchanged: 6,
        changeSet,
      });
    expect([await auditHead(), (await statusOf(author, changeSet)).state]).toEqual([
      head,
      'approved',
    ]);

    await step(server.admin, changeSet, 'release');
    for (const tree of [files, onWindows])
      expect(await push(author, tree, { version: '9.0.0' })).toMatchObject({
        created: 0,
        updated: 0,
        changeSet: null,
      });
  });

  test('what needs a changed artifact follows it, and earlier releases keep their meaning', async () => {
    const { name, base, files } = await released();
    const refused = await push(author, lowered(files));
    expect(refused.changeSet).toBeNull();
    expect(refused.refused.map(({ file }) => file).sort()).toEqual([
      'input/guide.json',
      'input/resources/Age.json',
      'input/resources/Rule.json',
      'input/resources/Shared.json',
    ]);
    expect(refused.refused[0].reason).toMatch(
      /\|1\.0\.0 is taken\. Give a new version with --version\.$/,
    );

    const report = await push(author, lowered(files), { version: '1.1.0' });
    expect(changesIn(report)).toEqual([
      'changed Library/Shared|1.1.0',
      `follows ImplementationGuide/${name}|1.1.0`,
      'follows Library/Rule|1.1.0',
      'follows Measure/Age|1.1.0',
    ]);
    const [shared] = (await author.get(`/api/change-sets/${report.changeSet}/diff`)).body;
    expect(shared.changes.map(({ path }) => path)).toEqual([
      'Library.content[0].data',
      'Library.version',
    ]);
    expect(shared.changes[0].lines).toContain('-define Limit: 65\n+define Limit: 60');
    await approveAndRelease(server, report.changeSet);

    expect(await cqlOf(author, `${base}/Library/Rule`)).toContain("include Shared version '1.1.0'");
    for (const version of ['1.0.0', '1.1.0'])
      expect(await lockedBy(author, `${base}/Measure/Age|${version}`)).toEqual([
        `${base}/Library/Rule|${version}`,
        `${base}/Library/Shared|${version}`,
      ]);
    expect((await push(author, lowered(files))).changeSet).toBeNull();

    // Its file still names Shared 1.0.0, and means the file.
    const next = await push(author, edited(lowered(files), 'input/cql/Rule.cql', '70', '71'), {
      version: '1.2.0',
    });
    expect(changesIn(next)).toContain('changed Library/Rule|1.2.0');
    expect(await cqlOf(author, `${base}/Library/Rule|1.2.0`)).toContain(
      "include Shared version '1.1.0'",
    );
  });

  test('a version that sorts below the last release is warned of, and is the one to compare with afterwards', async () => {
    const { files } = await released();
    const report = await push(author, lowered(files), { version: '0.5.0' });
    expect(report.warnings).toContainEqual({
      file: 'input/resources/Shared.json',
      reason: expect.stringContaining('is below that of its last release'),
    });
    await approveAndRelease(server, report.changeSet);
    expect((await push(author, lowered(files))).changeSet).toBeNull();
  });

  test('a second push updates the open change set, voids its approval, and deletes what is no member any more', async () => {
    const { base, files } = await released();
    const { changeSet } = await push(author, lowered(files), { version: '1.1.0' });
    await step(server.admin, changeSet, 'approve');
    const other = edited(files, 'input/cql/Alone.cql', 'One: 1', 'One: 2');
    expect((await push(author, other)).changeSet).toBe(changeSet);
    const status = await statusOf(author, changeSet);
    expect([status.state, changesIn(status)[0], status.members.length]).toEqual([
      'editing',
      'changed Library/Alone|1.1.0',
      2,
    ]);
    expect((await author.resolve(`${base}/Library/Shared|1.1.0`)).status).toBe(404);

    expect((await push(author, files)).changeSet).toBeNull();
    expect((await statusOf(author, changeSet)).state).toBe('closed');
  });

  test('a guide binds to its own copy of a value set, and follows when that is renewed', async () => {
    const { base, drinks, files } = await released();
    const theirs = { ...files['input/vocabulary/drinks.json'], version: '20270101' };
    await server.admin.create(theirs);
    const changed = edited(files, 'input/cql/Alone.cql', 'One: 1', 'One: 2');
    await released({ files: changed }, { version: '1.1.0' });
    expect(await lockedBy(author, `${base}/Library/Alone`)).toEqual([`${drinks}|20260101`]);

    const report = await push(
      author,
      { ...changed, 'input/vocabulary/drinks.json': theirs },
      { version: '1.2.0' },
    );
    expect(changesIn(report).filter((it) => !it.includes('Guide'))).toEqual([
      'follows Library/Alone|1.2.0',
    ]);
    await approveAndRelease(server, report.changeSet);
    expect(await lockedBy(author, `${base}/Library/Alone`)).toEqual([`${drinks}|20270101`]);
  });

  test('a bare url means the version in the package that the guide depends on', async () => {
    const { name, base, drinks, files } = inventedGuide();
    const { 'input/vocabulary/drinks.json': valueSet, ...rest } = files;
    for (const [version, own] of [
      ['1.0.0', '20260101'],
      ['2.0.0', '20270101'],
    ])
      await postArchive(
        server.admin,
        await packageWith({ name: `terms.${name}`, version }, { ...valueSet, version: own }),
      );
    const dependsOn = [`terms.${name}`, 'example.absent'].map((packageId) => ({
      uri: `http://example.org/ImplementationGuide/${packageId}`,
      packageId,
      version: '1.0.0',
    }));
    const report = await push(author, {
      ...rest,
      'input/guide.json': { ...files['input/guide.json'], dependsOn },
    });
    expect(report.warnings.filter(({ reason }) => reason.includes('not held'))).toEqual([
      {
        file: 'input/guide.json',
        reason: expect.stringContaining('not held: example.absent@1.0.0.'),
      },
    ]);
    await approveAndRelease(server, report.changeSet);
    expect(await lockedBy(author, `${base}/Library/Alone`)).toEqual([`${drinks}|20260101`]);
  });

  test('a removed artifact, and an edited fixture, each make a new version of what lists them', async () => {
    const guide = inventedGuide();
    const files = {
      ...guide.files,
      'input/examples/example.json': { resourceType: 'Patient', id: 'example', active: true },
      'input/resources/Script.json': {
        resourceType: 'TestScript',
        id: 'Script',
        name: 'Script',
        description: 'Invented.',
        fixture: [
          { autocreate: false, autodelete: false, resource: { reference: 'Patient/example' } },
        ],
      },
    };
    await author.put('Patient/example', {
      resourceType: 'Patient',
      id: 'example',
      gender: 'other',
    });
    await released({ files });
    const patientOf = async (version) =>
      (
        await author.get('TestScript/$package', {
          canonical: `${guide.base}/TestScript/Script|${version}`,
        })
      ).body.entry[1].resource;

    const inactive = edited(files, 'input/examples/example.json', 'true', 'false');
    const report = await push(author, inactive, { version: '1.1.0' });
    expect(changesIn(report)).toEqual([
      `follows ImplementationGuide/${guide.name}|1.1.0`,
      'follows TestScript/Script|1.1.0',
    ]);
    expect((await statusOf(author, report.changeSet)).examples).toMatchObject([
      { type: 'Patient', change: 'changed' },
    ]);
    await approveAndRelease(server, report.changeSet);
    expect([(await patientOf('1.0.0')).active, (await patientOf('1.1.0')).active]).toEqual([
      true,
      false,
    ]);

    const fewer = await push(
      author,
      { ...inactive, 'input/cql/Alone.cql': undefined },
      { version: '1.2.0' },
    );
    expect(changesIn(fewer)).toEqual([`follows ImplementationGuide/${guide.name}|1.2.0`]);
  });

  test('a dry run reports the same and stores nothing, and nor does a push that is refused', async () => {
    const { files } = inventedGuide();
    const head = await auditHead();
    const dry = await push(author, files, { dryRun: true });
    expect([dry.changeSet, await auditHead()]).toEqual([null, head]);
    const real = await push(author, files);
    expect({ ...dry, changeSet: real.changeSet }).toEqual(real);

    const before = await statusOf(author, real.changeSet);
    const broken = await push(author, {
      ...lowered(files),
      'input/resources/Age.json': '{"resourceType":',
    });
    expect(broken).toMatchObject({
      changeSet: null,
      refused: [{ file: 'input/resources/Age.json' }],
    });
    expect(await statusOf(author, real.changeSet)).toEqual(before);
  });

  test.each(['while it is sent', 'while it is compiled'])(
    'a push that is cut off %s leaves the change set as it was',
    async (when) => {
      const { files } = inventedGuide();
      const { changeSet } = await push(author, files);
      const before = await statusOf(author, changeSet);
      const slow = Array.from(
        { length: 400 },
        (_, at) => `define "${files['input/guide.json'].id} ${at}": ${at} + 1`,
      ).join('\n');
      const form = new Response(formOf(edited(files, 'input/cql/Shared.cql', '65', `60\n${slow}`)));
      const body = Buffer.from(await form.arrayBuffer());
      const headers = {
        authorization: `Bearer ${author.token}`,
        'content-type': form.headers.get('content-type'),
        accept: 'application/x-ndjson',
      };
      const sending = request(`${server.address}/api/change-sets/push`, {
        method: 'POST',
        headers,
      }).on('error', () => {});
      await new Promise((resolve) => {
        if (when === 'while it is sent') sending.write(body.subarray(0, -100), resolve);
        else
          sending
            .on('response', (answer) =>
              answer
                .on('error', () => {})
                .on('data', (lines) => lines.includes('Compiling') && resolve()),
            )
            .end(body);
      });
      sending.destroy();
      // This one waits for the same compiler, so the other has come to its end by then.
      await push(
        author,
        edited(inventedGuide().files, 'input/cql/Shared.cql', '65', `61\n${slow}`),
      );
      expect(await statusOf(author, changeSet)).toEqual(before);
    },
  );

  test('a push that races with an approval has one outcome, as have two pushes and two releases', async () => {
    const { files } = inventedGuide();
    const firsts = await Promise.all([push(author, files), push(author, files)]);
    expect(firsts.map(({ created }) => created).sort()).toEqual([0, 6]);
    const [{ changeSet }, second] = firsts;
    expect(second.changeSet).toBe(changeSet);

    for (const [limit, pause] of [
      ['61', 0],
      ['62', 30],
      ['63', 300],
    ]) {
      const { approvalDigest: digest } = await statusOf(server.admin, changeSet);
      const [, approval] = await Promise.all([
        push(author, edited(files, 'input/cql/Shared.cql', '65', limit)),
        new Promise((resolve) => setTimeout(resolve, pause)).then(() =>
          step(server.admin, changeSet, 'approve', { digest }),
        ),
      ]);
      // It came first and was voided, or came second and was refused. It never covers what was not seen.
      expect([200, 412]).toContain(approval.status);
      expect((await statusOf(author, changeSet)).approvals).toEqual([]);
    }

    await step(server.admin, changeSet, 'approve');
    const releases = await Promise.all([1, 2].map(() => step(server.admin, changeSet, 'release')));
    expect(releases.map(({ status }) => status).sort()).toEqual([200, 409]);
    const { entries } = (
      await server.admin.get('/api/audit', { id: changeSet, action: 'release-change-set' })
    ).body;
    expect(entries).toHaveLength(1);
  });

  test('of two guides that vendor one value set, the second is told whose release it waits for', async () => {
    const [one, other] = [inventedGuide(), inventedGuide()];
    const first = await push(author, one.files);
    const second = await push(author, {
      ...other.files,
      'input/vocabulary/shared.json': one.files['input/vocabulary/drinks.json'],
    });
    expect(problemsIn(await statusOf(author, second.changeSet)).at(-1).message).toContain(
      `a draft in change set ${first.changeSet}`,
    );
    for (const { changeSet } of [first, second]) await approveAndRelease(server, changeSet);
  });

  test('a draft that another change set has is not taken from it', async () => {
    const { base, files } = inventedGuide();
    const draft = await author.create(library({ url: `${base}/Library/Shared` }));
    const { id } = (
      await author.post('/api/change-sets', { title: 'Mine', members: [`Library/${draft.id}`] })
    ).body;
    expect((await push(author, files)).refused).toEqual([
      {
        file: 'input/resources/Shared.json',
        reason: expect.stringContaining(`member of change set ${id}`),
      },
    ]);
    expect(await push(author, files, { change: id })).toMatchObject({
      changeSet: id,
      updated: 1,
      created: 5,
    });
  });

  test('a SUSHI project is pushed and released, as is a plain folder through GraphQL', async () => {
    const { json, code } = await server.command(
      'push',
      inInputs('sushi-guide'),
      '--json',
      '--token',
      author.token,
    );
    expect([code, json.refused]).toEqual([0, []]);
    await approveAndRelease(server, json.changeSet);
    expect(await cqlOf(author, 'http://example.org/fluids/Library/Fluids|0.1.0')).toContain('2000');
    expect((await author.get('/packages/example.fluids/1.10.0')).status).toBe(200);

    const { base } = inventedGuide();
    const { pushGuide } = await author.data(
      'mutation ($files: [FileInput!]!, $base: String) { pushGuide(files: $files, base: $base) { created changeSet { id guide { url } } } }',
      {
        base,
        files: [{ name: 'logic/Bare.cql', text: "library Bare version '2.0.0' define One: 1" }],
      },
    );
    expect(pushGuide).toMatchObject({ created: 1, changeSet: { guide: null } });
    await approveAndRelease(server, pushGuide.changeSet.id);
    expect((await author.resolve(`${base}/Library/Bare`)).body).toMatchObject({
      version: '2.0.0',
      status: 'active',
    });
  });
});
