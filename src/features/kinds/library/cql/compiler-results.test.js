import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { Database } from '../../../../core/storage/database.js';
import { Settings } from '../../../../settings.js';
import { CompilerResults, ROOM } from './compiler-results.js';

const [ANONYMOUS, AUTHOR] = [{}, { role: 'author' }];
const RESULT = { value: ['a'], texts: ['b'] };

const data = mkdtempSync(join(tmpdir(), 'canonry-results-'));
const warnings = [];
let database, results;
const allStored = () => results.onModuleDestroy();

beforeAll(async () => {
  const settings = Object.assign(new Settings(), { data });
  database = await Database.open(settings, (_, message) => warnings.push(message));
  results = new CompilerResults(database);
});

afterAll(async () => {
  await database.close();
  rmSync(data, { recursive: true });
});

test('any result reads back as it was kept', () => {
  const texts = fc.array(fc.string({ unit: fc.constantFrom('\n', '\0', 'a', 'é', '😀') }));
  return fc.assert(
    fc.asyncProperty(fc.json(), texts, async (json, texts) => {
      const result = { value: JSON.parse(json), texts };
      results.keep(AUTHOR, 'any', result);
      await allStored();
      expect(JSON.stringify(await results.find('any'))).toBe(JSON.stringify(result));
    }),
    { seed: 20270102, numRuns: 40 },
  );
});

test('a write that is rolled back does not take a result with it', async () => {
  await database.rehearse(async () => {
    results.keep(AUTHOR, 'rehearsed', RESULT);
    // Long enough for it to join this transaction, if it were going to.
    for (let turn = 0; turn < 50; turn++) await results.find('rehearsed');
    expect(await results.find('rehearsed')).toBeUndefined();
  });
  await allStored();
  expect(await results.find('rehearsed')).toEqual(RESULT);
});

test('results are found while another caller holds the writer', async () => {
  results.keep(AUTHOR, 'earlier', RESULT);
  await allStored();
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const writing = database.write(() => held);
  expect(await results.find('earlier')).toEqual(RESULT);
  release();
  await writing;
});

test('a damaged row counts as missing, and is replaced', async () => {
  results.keep(AUTHOR, 'damaged', RESULT);
  await allStored();
  await database.write((it) =>
    it.run('UPDATE compiler_result SET content = substr(content, 1, 20)'),
  );
  expect(await results.find('damaged')).toBeUndefined();
  results.keep(AUTHOR, 'damaged', RESULT);
  await allStored();
  expect(await results.find('damaged')).toEqual(RESULT);
});

test('a result that cannot be stored is only logged', async () => {
  const run = (sql) => database.write((it) => it.run(sql));
  await run(
    "CREATE TRIGGER full BEFORE INSERT ON compiler_result BEGIN SELECT RAISE(FAIL, 'full'); END",
  );
  results.keep(AUTHOR, 'lost', RESULT);
  await allStored();
  await run('DROP TRIGGER full');
  expect([await results.find('lost'), warnings]).toEqual([
    undefined,
    [expect.stringContaining('could not be stored')],
  ]);
});

test('callers with no token push out only their own oldest results', async () => {
  results.keep(AUTHOR, 'of an author', RESULT);
  // Each takes a little more than an eighth of the room.
  const large = { value: null, texts: [randomBytes(ROOM.anonymous / 8).toString('base64')] };
  for (let index = 0; index < 10; index++) {
    results.keep(ANONYMOUS, `large ${index}`, large);
    await allStored();
  }
  const has = async (input) => (await results.find(input)) !== undefined;
  const inputs = ['of an author', 'large 1', 'large 2', 'large 9'];
  expect(await Promise.all(inputs.map(has))).toEqual([true, false, true, true]);
});
