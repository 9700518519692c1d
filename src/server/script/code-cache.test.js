import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CodeCache } from './code-cache.js';

const BYTECODE = Buffer.from('bytecode');
let folder;
beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'canonry-cache-'))));
afterEach(() => rmSync(folder, { recursive: true }));

const cacheOf = (source, at = folder) => new CodeCache(at, Buffer.from(source));

test('bytecode is given only for its own source, and replaces that of another', () => {
  cacheOf('1 + 1').write(() => BYTECODE);
  expect([cacheOf('1 + 1').read(), cacheOf('1 + 2').read()]).toEqual([BYTECODE, undefined]);
  cacheOf('1 + 2').write(() => BYTECODE);
  expect(readdirSync(folder)).toHaveLength(1);
});

test('damaged bytecode is not given', () => {
  cacheOf('1').write(() => BYTECODE);
  const file = join(folder, readdirSync(folder)[0]);
  const stored = readFileSync(file);
  for (const damaged of ['', stored.subarray(0, -1), Buffer.from(stored).fill(0, 2, 3)]) {
    writeFileSync(file, damaged);
    expect(cacheOf('1').read()).toBeUndefined();
  }
});

test('where nothing can be written, no bytecode is made and nothing fails', () => {
  writeFileSync(join(folder, 'file'), '');
  const make = jest.fn();
  cacheOf('1', join(folder, 'file', 'below')).write(make);
  expect(make).not.toHaveBeenCalled();
});
