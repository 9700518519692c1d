// A step's stamp holds a digest of each file that it read and wrote when it last succeeded.
// The step is up to date while the files on disk match, whatever has happened to them since.
import { hash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';

/** Unit tests live beside the sources, and editors leave their own files there. */
export const isBuildInput = (path) => !/\.(test|fixtures)\.js$|~$|(^|[\\/])[.#][^\\/]*$/.test(path);

/** Paths are relative to the root, with forward slashes. */
export function filesUnder(root, path) {
  const stats = statSync(join(root, path), { throwIfNoEntry: false });
  if (stats === undefined) return [];
  if (!stats.isDirectory()) return [path];
  return readdirSync(join(root, path)).flatMap((name) => filesUnder(root, `${path}/${name}`));
}

/** The mode counts, because the command must stay executable. */
const digestOf = (file) => `${statSync(file).mode & 0o100}:${hash('sha1', readFileSync(file))}`;

function readStamp(file) {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return {};
  }
}

/**
 * Runs a step unless it is up to date, and says whether it ran. A step is `{ inputs, outputs, run }`.
 * `run` gets the input files, and the set of files that were added, changed or removed.
 */
export async function runIfStale(root, name, step) {
  const digestsOf = (files) =>
    Object.fromEntries(files.map((file) => [file, digestOf(join(root, file))]));
  const list = (paths) => paths.flatMap((path) => filesUnder(root, path));
  const stampFile = join(root, '.generated', 'stamps', `${name}.json`);

  // Taken before the run, so that an edit during it leaves the step stale.
  const inputs = digestsOf(list(step.inputs).filter(isBuildInput));
  const now = { ...inputs, ...digestsOf(list(step.outputs)) };
  const stamp = readStamp(stampFile);
  if (isDeepStrictEqual(now, stamp)) return false;

  const changed = Object.keys({ ...stamp, ...now }).filter((file) => stamp[file] !== now[file]);
  await step.run({ inputs: Object.keys(inputs), changed: new Set(changed) });
  mkdirSync(dirname(stampFile), { recursive: true });
  writeFileSync(stampFile, JSON.stringify({ ...inputs, ...digestsOf(list(step.outputs)) }));
  return true;
}
