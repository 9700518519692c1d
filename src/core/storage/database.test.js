import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  createPostgresDatabase,
  describeOnBothDatabases,
} from '../../../test/support/databases.js';
import { Refusal } from '../../fhir/errors.js';
import { mapPrepared, outsideWrites } from '../../fhir/slow-work.js';
import { AuditEntity } from '../access/access.entities.js';
import { AuditLog } from '../access/audit-log.js';
import { Database } from './database.js';
import { MarkerEntity } from './marker.entity.js';

describeOnBothDatabases('a write', (dialect) => {
  const data = mkdtempSync(join(tmpdir(), 'canonry-database-'));
  let database, postgres, statements;

  beforeAll(async () => {
    postgres = dialect === 'postgres' ? await createPostgresDatabase() : undefined;
    database = await Database.open({ data, database: postgres?.url }, () => {}, {
      entities: [AuditEntity, MarkerEntity],
      logSql: (sql) => statements?.push(sql),
    });
    await database.write((it) => it.run('CREATE TABLE note (name TEXT PRIMARY KEY)'));
  });
  beforeEach(async () => {
    await database.write((it) => it.run('DELETE FROM note'));
    statements = [];
  });
  afterAll(async () => {
    await database.close();
    await postgres?.drop();
    rmSync(data, { recursive: true });
  });

  const buffer = (name) => database.transaction.insertMany('note', ['name'], [[name]]);
  const insert = (name) => database.transaction.run('INSERT INTO note VALUES (?)', [name]);
  const notes = async () =>
    (await database.session.select('SELECT name FROM note ORDER BY name')).map(({ name }) => name);
  const failing = (work) =>
    expect(
      database.write(async () => {
        await work();
        throw new Error('given up');
      }),
    ).rejects.toThrow('given up');

  describe('inside another', () => {
    test('takes back its own rows, sent or waiting, and none of the other', async () => {
      await database.write(async () => {
        await buffer('before');
        await failing(async () => {
          await buffer('sent with the earlier row');
          await insert('inserted');
          await buffer('waiting');
        });
        await buffer('later');
      });
      expect(await notes()).toEqual(['before', 'later']);
    });

    test('leaves the other usable after a statement has failed', async () => {
      await database.write(async () => {
        await insert('taken');
        const twice = database.write(() => buffer('taken').then(notes));
        await expect(twice).rejects.toThrow(/unique/i);
        await insert('later');
      });
      expect(await notes()).toEqual(['later', 'taken']);
    });

    test("drops its deferred work, and has the other's done again if it had done that", async () => {
      await database.write(async (transaction) => {
        transaction.defer('outer', () => insert('outer'));
        await failing(async () => {
          await transaction.settle();
          transaction.defer('inner', () => insert('inner'));
        });
      });
      expect(await notes()).toEqual(['outer']);
    });

    test('takes back those inside it that had succeeded, and not one that runs beside it', async () => {
      await database.write(() =>
        Promise.all([
          failing(() => database.write(() => insert('innermost'))),
          database.write(() => insert('beside')),
        ]),
      );
      expect(await notes()).toEqual(['beside']);
    });

    test('leaves no gap in the audit log', async () => {
      const audit = new AuditLog(database);
      await database.write(async () => {
        await audit.record('first', 'create', {});
        await failing(() => database.write(() => audit.record('undone', 'create', {})));
        await audit.record('second', 'create', {});
        await failing(() => audit.record('undone', 'create', {}));
      });
      const entries = await database.session.manager.find(AuditEntity, { order: { key: 'ASC' } });
      expect(entries.map(({ key, user }) => `${key} ${user}`)).toEqual(['1 first', '2 second']);
      expect(await audit.head()).toEqual({ sequence: 2, hash: entries[1].hash });
    });

    test('still sends waiting rows together, and costs a write that is not nested nothing', async () => {
      await database.write(() => buffer('alone'));
      expect(statements.filter((sql) => /SAVEPOINT/.test(sql))).toEqual([]);
      await database.write(async () => {
        for (const name of ['a', 'b', 'c']) await database.write(() => buffer(name));
      });
      expect(statements.filter((sql) => /^INSERT/.test(sql))).toHaveLength(2);
    });
  });

  describe('that needs slow work', () => {
    test('lets another write commit while that runs, and rehearses so too', async () => {
      for (const method of ['write', 'rehearse']) {
        const slow = async () => {
          expect(database.openTransaction).toBeUndefined();
          await database.write(() => insert(`beside a ${method}`));
          return 'made';
        };
        expect(await database[method](() => outsideWrites('input', slow))).toBe('made');
      }
      expect(await notes()).toEqual(['beside a rehearse', 'beside a write']);
    });

    test('starts again once for many items, and does the work of each once', async () => {
      const items = Array.from({ length: 50 }, (_, index) => index);
      const [attempt, slow] = [jest.fn(), jest.fn(async (item) => `${item}`)];
      await database.write(async () => {
        attempt();
        await mapPrepared(items, async (it) => insert(await outsideWrites(it, () => slow(it))));
      });
      expect([attempt.mock.calls.length, slow.mock.calls.length]).toEqual([2, 50]);
      expect(await notes()).toHaveLength(50);
    });

    test('goes on for as long as each round serves the next', async () => {
      const count = async () => {
        let sum = 0;
        while (sum < 30) sum = await outsideWrites(sum, async () => sum + 1);
        return sum;
      };
      expect(await database.write(count)).toBe(30);
    });

    test('is not misled by the time that it stamps, and gives up if its input keeps changing', async () => {
      const later = () => new Promise((resolve) => setTimeout(resolve, 2, 'made'));
      expect(await database.write(() => outsideWrites({ at: new Date() }, later))).toBe('made');
      const changing = database.write(() => outsideWrites(Math.random(), async () => {}));
      await expect(changing).rejects.toThrow('Send the request again');
    });

    test('sees its failure where it asked, and commits nothing if it ignores the lack', async () => {
      const fail = () => Promise.reject(new Refusal('invalid', { code: 'value', message: 'no' }));
      await database.write(async () => {
        await insert(await outsideWrites('input', fail).catch(({ message }) => message));
      });
      expect(await notes()).toEqual(['no']);
    });
  });
});
