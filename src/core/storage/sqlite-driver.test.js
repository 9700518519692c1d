import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { DRIVER } from './sqlite-driver.js';

const folder = mkdtempSync(join(tmpdir(), 'canonry-driver-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function connect(name) {
  const connection = new (DRIVER.verbose().Database)(join(folder, name));
  const all = (sql, ...values) => promisify(connection.all).call(connection, sql, values);
  await all('PRAGMA journal_mode = WAL');
  return { all, close: promisify(connection.close).bind(connection) };
}

test('queries in flight get their own answers, though more are asked than are kept', async () => {
  const { all, close } = await connect('many');
  const numbers = Array.from({ length: 900 }, (_, index) => index);
  for (const shapes of [3, 300, 3, 300]) {
    const rows = await Promise.all(numbers.map((n) => all(`SELECT ? + ${n % shapes} AS sum`, n)));
    expect(rows).toEqual(numbers.map((n) => [{ sum: n + (n % shapes) }]));
  }
  await close();
});

test('a kept query sees later writes and new columns, also after it failed', async () => {
  const [writer, reader] = [await connect('fresh'), await connect('fresh')];
  const read = () => reader.all('SELECT *, json(text) AS parsed FROM note');
  await expect(read()).rejects.toThrow('no such table');
  await writer.all('CREATE TABLE note (text TEXT)');
  await writer.all("INSERT INTO note VALUES ('1')");
  expect(await read()).toEqual([{ text: '1', parsed: '1' }]);
  await writer.all("INSERT INTO note VALUES ('{')");
  await expect(read()).rejects.toThrow('malformed JSON');
  await writer.all("DELETE FROM note WHERE text = '{'");
  expect(await read()).toEqual([{ text: '1', parsed: '1' }]);
  await writer.all('ALTER TABLE note ADD COLUMN seen INTEGER DEFAULT 7');
  expect(await read()).toEqual([{ text: '1', seen: 7, parsed: '1' }]);
  await Promise.all([writer.close(), reader.close()]);
});

test('closing waits for a query that is still being prepared', async () => {
  const { all, close } = await connect('closing');
  const [rows] = await Promise.all([all('SELECT 1 AS one'), close()]);
  expect(rows).toEqual([{ one: 1 }]);
});
