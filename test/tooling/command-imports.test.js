import { buildSync } from 'esbuild';
import { inProject } from '../support/command.js';

const MAIN = 'dist/src/cli/main.js';

test("a command that only calls a server loads none of the server's frameworks", () => {
  const { inputs } = buildSync({
    absWorkingDir: inProject(),
    entryPoints: [MAIN],
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    write: false,
    metafile: true,
  }).metafile;
  const loaded = new Set([MAIN]);
  for (const file of loaded)
    for (const { path, kind } of inputs[file]?.imports ?? [])
      if (kind === 'import-statement') loaded.add(path);
  expect(loaded).toContain('commander');
  expect([...loaded].filter((name) => /^(@nestjs\/|typeorm|fastify|zod)/.test(name))).toEqual([]);
});
