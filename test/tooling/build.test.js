import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { serverStep } from '../../scripts/build/server.js';
import { filesUnder, runIfStale } from '../../scripts/build/stamps.js';
import { folderWith } from '../support/command.js';

let root;
const at = (path) => join(root, path);
const read = (path) => readFileSync(at(path), 'utf8');
const remove = (path) => rmSync(at(path), { recursive: true });
function write(path, text) {
  mkdirSync(dirname(at(path)), { recursive: true });
  writeFileSync(at(path), text);
}

beforeEach(() => {
  root = folderWith({});
});

describe('a step', () => {
  const copy = () => write('out/a.txt', read('in/a.txt'));
  const build = (run = copy) => runIfStale(root, 'copy', { inputs: ['in'], outputs: ['out'], run });

  beforeEach(async () => {
    write('in/a.txt', 'a');
    write('in/b.txt', 'b');
    await build();
  });

  test.each([
    ['nothing', () => {}],
    ['a save that changes nothing', () => utimesSync(at('in/a.txt'), 1, 1)],
    ["an edit to another step's input", () => write('other/a.txt', '')],
    ['a new unit test', () => write('in/a.test.js', '')],
    ['new fixtures', () => write('in/a.fixtures.js', '')],
    ["an editor's swap file", () => write('in/.a.txt.swp', '')],
  ])('is up to date after %s', async (_, change) => {
    change();
    expect(await build()).toBe(false);
  });

  test.each([
    ['an input is edited', () => write('in/a.txt', 'b')],
    ['an input is added', () => write('in/deep/c.txt', '')],
    ['an input is removed', () => remove('in/b.txt')],
    ['an input is moved', () => renameSync(at('in/b.txt'), at('in/c.txt'))],
    ['an output is overwritten', () => write('out/a.txt', 'b')],
    ['a file appears among its outputs', () => write('out/c.txt', '')],
    ['its output folder is deleted', () => remove('out')],
    ['its stamp is cut short', () => write('.generated/stamps/copy.json', '{"in')],
  ])('runs once more when %s', async (_, change) => {
    change();
    expect([await build(), await build()]).toEqual([true, false]);
  });

  test('runs again after it failed halfway, even if the edit is undone', async () => {
    write('in/a.txt', 'b');
    const failing = () => {
      copy();
      throw new Error('interrupted');
    };
    await expect(build(failing)).rejects.toThrow('interrupted');
    write('in/a.txt', 'a');
    await build();
    expect(read('out/a.txt')).toBe('a');
  });

  test('runs again if an input was edited while it ran', async () => {
    remove('out');
    await build(() => {
      copy();
      write('in/a.txt', 'b');
    });
    expect(await build()).toBe(true);
  });
});

describe('the server step', () => {
  const build = () => runIfStale(root, 'server', serverStep(root, ['tool']));
  const built = () => filesUnder(root, 'dist').filter((file) => !file.endsWith('.map'));

  async function compiledAfter(change) {
    for (const file of built()) utimesSync(at(file), 0, 0);
    change();
    await build();
    return built().filter((file) => statSync(at(file)).mtimeMs > 0);
  }

  beforeEach(async () => {
    write('src/cli/main.ts', 'export const main: number = 1;');
    write('src/old/a.ts', 'export const a: number = 1;');
    write('src/old/a.test.js', '');
    write('src/old/a.fixtures.js', '');
    await build();
  });

  test('ships no unit test', () => {
    expect(built()).toEqual(['dist/src/cli/main.js', 'dist/src/old/a.js']);
  });

  test.each([
    ['was edited', () => write('src/old/a.ts', 'export const a: number = 2;')],
    ['had its output overwritten', () => write('dist/src/old/a.js', '')],
    ['lost its source map', () => remove('dist/src/old/a.js.map')],
  ])('compiles only the file that %s', async (_, change) => {
    expect(await compiledAfter(change)).toEqual(['dist/src/old/a.js']);
  });

  test('compiles every file when a tool changes', async () => {
    expect(await compiledAfter(() => write('tool', 'new'))).toHaveLength(2);
  });

  test('leaves nothing of a source that has moved', async () => {
    renameSync(at('src/old'), at('src/new'));
    await build();
    expect(built()).toEqual(['dist/src/cli/main.js', 'dist/src/new/a.js']);
    expect(existsSync(at('dist/src/old'))).toBe(false);
  });

  test('fails each time until a syntax error is mended', async () => {
    write('src/old/a.ts', 'const = ;');
    await expect(build()).rejects.toThrow('a.ts');
    await expect(build()).rejects.toThrow('a.ts');
    write('src/old/a.ts', 'export const a: number = 3;');
    await build();
    expect(read('dist/src/old/a.js')).toContain('a = 3');
  });

  test('makes the command executable again', async () => {
    chmodSync(at('dist/src/cli/main.js'), 0o644);
    await build();
    expect(statSync(at('dist/src/cli/main.js')).mode & 0o777).toBe(0o755);
  });
});
