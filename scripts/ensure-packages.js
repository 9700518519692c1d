// Runs `npm ci` unless node_modules already holds what the lock file asks for.
import { existsSync, readFileSync } from 'node:fs';
import { inProject, run } from './project.js';

const readJson = (...parts) => JSON.parse(readFileSync(inProject(...parts), 'utf8'));

function isInstalled([folder, { version, optional }]) {
  if (folder === '' || optional) return true;
  const manifest = [folder, 'package.json'];
  return existsSync(inProject(...manifest)) && readJson(...manifest).version === version;
}

if (!Object.entries(readJson('package-lock.json').packages).every(isInstalled)) {
  console.error('Installing dependencies. This takes a few minutes if SQLite has to be compiled.');
  run('npm', ['ci', '--include=dev', '--loglevel=error']);
}
