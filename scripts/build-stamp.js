import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inProject } from './project.js';

const SOURCES = ['src', 'migrations', 'web', 'scripts', 'tsconfig.json', 'package-lock.json'];
const stampFile = inProject('dist', '.stamp');

function filesUnder(path) {
  if (!existsSync(inProject(path))) return [];
  if (!statSync(inProject(path)).isDirectory()) return [path];
  return readdirSync(inProject(path)).flatMap((name) => filesUnder(join(path, name)));
}

export function digestOfSources() {
  const hash = createHash('sha256');
  for (const file of SOURCES.flatMap(filesUnder).sort()) {
    hash.update(file).update(readFileSync(inProject(file)));
  }
  return hash.digest('hex');
}

export const isBuilt = () =>
  existsSync(stampFile) && readFileSync(stampFile, 'utf8') === digestOfSources();

export const markBuilt = (digest) => writeFileSync(stampFile, digest);
