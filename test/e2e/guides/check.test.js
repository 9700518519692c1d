import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { canonry, folderWith } from '../../support/command.js';
import { edited, inventedGuide } from '../../support/guides.js';
import { testedGuide } from '../../support/tested-guide.js';

test('a sound guide passes with no server, and nothing is left behind', async () => {
  const { files } = inventedGuide();
  const { 'input/vocabulary/drinks.json': valueSet, ...rest } = files;
  const [folder, temporary] = [folderWith(rest), folderWith()];
  const args = ['check', '.', '--json', '--with', folderWith({ 'drinks.json': valueSet })];
  const { code, json } = await canonry(args, { cwd: folder, env: { TMPDIR: temporary } });
  expect([code, json.gates.map(({ name, met }) => `${name} ${met}`)]).toEqual([
    0,
    ['files true', 'threads true', 'validity true', 'dependencies true', 'tests true'],
  ]);
  expect([readdirSync(temporary), readdirSync(folder).sort()]).toEqual([[], ['ig.ini', 'input']]);
});

test('each problem is printed at its file, line and column, and written as JUnit', async () => {
  const { files, drinks } = inventedGuide();
  const { 'input/vocabulary/drinks.json': _, ...rest } = edited(
    files,
    'input/cql/Shared.cql',
    '65',
    'Nothing',
  );
  const flawed = folderWith({
    ...rest,
    'input/resources/Age.json': {
      ...files['input/resources/Age.json'],
      lastReviewDate: '2026-02-30',
    },
  });
  const { code, stdout, stderr } = await canonry(['check', '.', '--junit', 'out.xml'], {
    cwd: flawed,
  });
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /^input\/cql\/Shared\.cql:3:15: Could not resolve identifier Nothing.* \[cql-semantics\]$/m,
  );
  expect(stdout).toMatch(/^input\/cql\/Rule\.cql:3:1: In Shared version '1\.0\.0', at its line 3/m);
  expect(stdout).toMatch(/^input\/resources\/Age\.json:10:3: Measure\.lastReviewDate: /m);
  expect(stdout).toContain(`input/cql/Alone.cql:3:1: ${drinks} is missing.`);
  expect(stdout).toMatch(/needs it as "Clear drinks".*\n.*--external http/);
  expect(stderr).toMatch(/^[\P{Cc}\n]*$/u);
  expect(readFileSync(join(flawed, 'out.xml'), 'utf8')).toContain(
    '<testsuites tests="6" failures="3"',
  );
});

test('a failing test case is printed at its file with the values behind it, and each case is one of JUnit', async () => {
  const { base, files } = testedGuide();
  const cwd = folderWith(edited(files, 'input/cql/Logic.cql', 'Days(V) > 2', 'Days(V) > 0'));
  const { code, stdout } = await canonry(['check', '.', '--base', base, '--junit', 'out.xml'], {
    cwd,
    env: { TZ: 'Pacific/Kiritimati' },
  });
  expect(code).toBe(1);
  expect(stdout).toContain(
    [
      'input/tests/measure/Ratio/aged-62/MeasureReport.json:1:1: The case "aged-62" of Measure Ratio fails. numerator: expected 0, got 1. [test-failed]',
      '    Logic:12 "Long Visits" = { Encounter/stay-of-p }',
    ].join('\n'),
  );
  expect(stdout).toContain('Test cases: 8 passed, 1 failed, 0 errored.');
  expect(readFileSync(join(cwd, 'out.xml'), 'utf8')).toContain(
    '<testsuites tests="13" failures="1"',
  );
});

test('a file that cannot be read is a problem', async () => {
  const folder = folderWith({
    ...inventedGuide().files,
    'input/broken.json': '{\n  "resourceType": ]',
  });
  const { code, stdout } = await canonry(['check', folder]);
  expect([code, stdout]).toEqual([
    1,
    expect.stringContaining(`${folder}/input/broken.json:2:19: `),
  ]);
});

test('a link out of the folder is refused, and what it leads to is not read', async () => {
  const folder = folderWith(inventedGuide().files);
  symlinkSync(folderWith({ 'Secret.cql': 'library Secret' }), join(folder, 'input', 'more'));
  const { code, stdout } = await canonry(['check', folder]);
  expect([code, stdout]).toEqual([
    1,
    expect.stringContaining('input/more:1:1: It is a link that leads out of the folder.'),
  ]);
  expect(stdout).not.toContain('Secret');
});
