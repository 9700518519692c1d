import { gunzipSync } from 'node:zlib';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../../support/command.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { attachment } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { selectSql } from '../../support/sql.js';
import { cqlLibrary, newName } from './cql.js';

// No job ends in that time, so whatever is answered under it took no work of the compiler.
const NO_COMPILER = ['--max-compile-ms', '1'];

describeOnBothDatabases("the compiler's results", (database) => {
  const server = useServer({ database });
  const ask = (library, operation) => server.admin.get(`Library/${library.id}/$${operation}`);
  const longCql = (limit) => Array.from({ length: 100 }, (_, n) => `define X${n}: ${n} + ${limit}`);

  test('outlast a restart, unless a limit caused them or an include has changed', async () => {
    const [shared, name] = [newName(), newName()];
    const included = await server.admin.create(cqlLibrary(shared, longCql(1)));
    const linesWith = (limit) => [`include ${shared} version '1.0.0'`, ...longCql(limit)];
    const created = await server.admin.create(cqlLibrary(name, linesWith(1)));
    const [, ...elm] = (await ask(created, 'compile')).body.content;
    const [cql] = cqlLibrary(name, linesWith(2)).content;
    await server.admin.put(`Library/${created.id}`, { ...created, content: [cql, ...elm] });
    const broken = await server.admin.create(cqlLibrary(newName(), [...longCql(1), 'define Y: Z']));
    const answers = async () => [
      (await ask(created, 'compile')).text,
      (await ask(created, 'review-status')).text,
      (await ask(broken, 'compile')).text,
    ];
    const before = await answers();
    expect(before).toEqual([
      expect.stringContaining('application/elm+xml'),
      expect.stringContaining('the definition \\"X0\\" differs'),
      expect.stringContaining('cql-semantics'),
    ]);

    await server.halt();
    server.flags = NO_COMPILER;
    await server.start();
    expect(await answers()).toEqual(before);
    const content = [attachment('text/cql', `library ${shared} version '1.0.0' define A: 1`)];
    await server.admin.put(`Library/${included.id}`, { ...included, content });
    expect((await ask(created, 'compile')).text).toContain('cql-limit');
    await server.halt();
    // Three compilations, and a comparison for each form of ELM.
    expect(await selectSql(server, 'SELECT digest FROM compiler_result')).toHaveLength(5);
  });

  test('are left out of a backup', async () => {
    const file = join(folderWith(), 'backup');
    await server.maintain('backup', '--out', file);
    const tables = gunzipSync(readFileSync(file))
      .toString()
      .match(/(?<=^\{"table":")\w+/gm);
    expect([tables.includes('revision'), tables.includes('compiler_result')]).toEqual([
      true,
      false,
    ]);
  });
});
