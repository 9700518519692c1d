import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { flagsOf, migrationsOf, routesOf } from '../../scripts/release/surface.js';
import { Client } from '../support/client.js';
import { canonry, folderWith, inProject } from '../support/command.js';
import { createPostgresDatabase, describeWithPostgres } from '../support/databases.js';
import { library } from '../support/resources.js';
import { useServer, withServer } from '../support/server.js';

const released = (...parts) => inProject('test', 'released', ...parts);

const lostOf = (name, offered) =>
  readFileSync(released(name), 'utf8')
    .trim()
    .split(/\r?\n/)
    .filter((line) => !offered.includes(line));

describe('a program written against the last release keeps working', () => {
  const server = useServer();

  test('its routes and their parameters are served', async () => {
    expect(lostOf('routes.txt', await routesOf(server.address))).toEqual([]);
  });

  test('its commands and flags are taken', () => {
    expect(lostOf('flags.txt', flagsOf(inProject()))).toEqual([]);
  });
});

test('no released migration is edited', () => {
  expect(lostOf('migrations.txt', migrationsOf(inProject()))).toEqual([]);
});

/** Gates are worked out and not stored, and a later release may have more. */
function withGatesOf(recorded, answer) {
  const count = recorded.body?.gates?.length;
  return count
    ? { ...answer, body: { ...answer.body, gates: answer.body.gates.slice(0, count) } }
    : answer;
}

describe.each(readdirSync(released('formats')))('data in the format %s', (format) => {
  const file = (name) => released('formats', format, name);
  const { publicUrl, token, answers } = JSON.parse(readFileSync(file('answers.json'), 'utf8'));

  const expectWhole = (sharing) =>
    withServer({ sharing, flags: ['--public-url', publicUrl] }, async (server) => {
      const client = new Client(server.address, token);
      for (const { path, ...answer } of answers)
        expect({ path, ...withGatesOf(answer, await client.get(path)) }).toMatchObject({
          path,
          ...answer,
        });
      expect((await client.get('/fhir/r4/Observation/weighed/_history/1')).text).toContain('0.700');
      await client.create(library());
      expect(await canonry(['verify', ...server.storageFlags])).toMatchObject({ code: 0 });
    });

  async function expectRestored(flags, sharing) {
    expect(await canonry(['restore', file('backup'), ...flags])).toMatchObject({ code: 0 });
    await expectWhole(sharing);
  }

  test('opens whole', async () => {
    const database = gunzipSync(readFileSync(file('canonry.sqlite.gz')));
    await expectWhole({ data: folderWith({ 'canonry.sqlite': database }) });
  });

  test('is restored whole from its backup', async () => {
    const data = folderWith();
    await expectRestored(['--data', data], { data });
  });

  describeWithPostgres('on PostgreSQL', () => {
    test('is restored whole from its backup', async () => {
      const postgres = await createPostgresDatabase();
      await expectRestored(['--database', postgres.url], { postgres }).finally(postgres.drop);
    });
  });
});
