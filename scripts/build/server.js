// SWC compiles each file by itself, with the options that `nest build` uses. It checks no types.
import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import { filesUnder } from './stamps.js';

export const SOURCE_FOLDERS = ['src', 'migrations'];
export const COMMAND = 'dist/src/cli/main.js';

export const isServerSource = (path) => path.endsWith('.ts') && !path.endsWith('.d.ts');

function outputsOf(source) {
  const code = `dist/${source.replace(/\.ts$/, '.js')}`;
  return [code, `${code}.map`];
}

async function compile(root, sources) {
  if (sources.length === 0) return;
  const { transformFile } = await import('@swc/core');
  const options = JSON.parse(readFileSync(new URL('swcrc.json', import.meta.url), 'utf8'));
  const compiled = await Promise.all(
    sources.map((source) => {
      const sourceFileName = posix.relative(dirname(outputsOf(source)[0]), source);
      return transformFile(join(root, source), { ...options, sourceFileName });
    }),
  );
  for (const [index, { code, map }] of compiled.entries()) {
    const [codeFile, mapFile] = outputsOf(sources[index]).map((file) => join(root, file));
    mkdirSync(dirname(codeFile), { recursive: true });
    writeFileSync(codeFile, `${code}\n//# sourceMappingURL=${basename(mapFile)}`);
    writeFileSync(mapFile, map);
  }
}

function remove(root, file) {
  rmSync(join(root, file));
  for (let folder = dirname(file); folder !== 'dist'; folder = dirname(folder)) {
    if (readdirSync(join(root, folder)).length > 0) return;
    rmdirSync(join(root, folder));
  }
}

/** A change to one of the `tools` compiles every file again. */
export function serverStep(root, tools) {
  const outputs = SOURCE_FOLDERS.map((folder) => `dist/${folder}`);
  return {
    inputs: [...SOURCE_FOLDERS, ...tools],
    outputs,
    async run({ inputs, changed }) {
      const sources = inputs.filter(isServerSource);
      const wanted = new Set(sources.flatMap(outputsOf));
      for (const file of outputs.flatMap((folder) => filesUnder(root, folder))) {
        if (!wanted.has(file)) remove(root, file);
      }
      const isStale = (source) =>
        [source, ...outputsOf(source), ...tools].some((file) => changed.has(file));
      await compile(root, sources.filter(isStale));
      if (wanted.has(COMMAND)) chmodSync(join(root, COMMAND), 0o755);
    },
  };
}
