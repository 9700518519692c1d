import { inProject } from '../../support/command.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { packageOf, packedCanonicals } from '../../support/graph.js';
import { Team, warningsIn } from '../../support/releasing.js';
import { resourcesIn } from '../../support/resources.js';
import { TestServer } from '../../support/server.js';
import { issuesIn, saying } from '../kinds/issues.js';

// Written in the format 1797850000000. Ranged was released on Dep|1.x before Dep 1.1.0 was.
const BACKUP = inProject('test', 'released', 'histories', 'before-locks.backup');
const DEP = 'http://example.org/before/Library/Dep';
const named = (id, resourceType = 'Library') => ({ resourceType, id });

describeOnBothDatabases('a database from before locks', (database) => {
  const server = new TestServer({ database });
  let team;
  beforeAll(async () => {
    await server.prepare();
    expect(await server.maintain('restore', BACKUP)).toMatchObject({ code: 0 });
    expect(await server.maintain('verify')).toMatchObject({ code: 0 });
    team = await Team.of(await server.start());
  });
  afterAll(() => server.stop());

  const needsOf = async (root) => (await packedCanonicals(server.admin, root)).slice(1);

  test('each release gets a reconstructed lock, from its recorded versions and its CQL', async () => {
    for (const release of [named('Ranged'), named('Including')]) {
      expect((await team.lockOf(release)).reconstructed).toBe(true);
      expect(await needsOf(release)).toEqual([`${DEP}|1.0.0`]);
    }
    expect((await server.maintain('verify')).code).toBe(0);
  });

  test('a profile that its package left out still validates it', async () => {
    expect(issuesIn(await server.admin.operate(named('Ranged'), 'validate'), 'warning')).toEqual(
      [],
    );
  });

  test('a fixture is locked from then on, also in a later backup', async () => {
    const script = named('Script', 'TestScript');
    const before = await packageOf(server.admin, script);
    await team.edit(named('fixture', 'Patient'), { gender: 'male' });
    const file = `${server.data}/later.backup`;
    await server.maintain('backup', '--out', file);
    const copy = await new TestServer({ database }).prepare();
    await copy.maintain('restore', file);
    const after = await packageOf((await copy.start()).admin, script).finally(() => copy.stop());
    expect(after.text.replaceAll(copy.address, server.address)).toBe(before.text);
    expect(before.text).toContain('female');
  });

  test('an approved draft is still released, with the comments that came before its approval', async () => {
    const answer = await server.admin.operate(named('Approved'), 'release');
    expect(JSON.stringify(resourcesIn(answer.body)).match(/Early|Late/g)).toEqual(['Early']);
    expect(warningsIn(answer)).toEqual([saying('"Late"')]);
    expect((await team.lockOf(named('Approved'))).reconstructed).toBe(false);
  });

  test('who wrote a draft, and what stands against one, are known', async () => {
    expect((await team.reviewer.operate(named('Compiled'), 'approve')).status).toBe(403);
    const { body: objected } = await team.author.get('Library/Objected');
    await team.edit(objected, { version: '2' });
    await team.author.delete('Library/Objected');
    expect((await team.statusOf(await team.author.create(objected))).state).toBe(
      'changes-requested',
    );
  });

  test('the members of its packages bind within them', async () => {
    const base = 'http://example.org/h';
    for (const version of ['1.0.0', '2.0.0']) {
      const { body } = await server.admin.resolve(
        `${base}/ImplementationGuide/example.guide|${version}`,
      );
      expect(await needsOf(body)).toEqual([
        `${base}/Measure/Intake|${version}`,
        `${base}/Library/IntakeLogic|${version}`,
      ]);
    }
  });
});
