import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file runs from dist/src when built and from src under test, so the root is searched for.
function findRoot(folder: string): string {
  return existsSync(join(folder, 'package.json')) ? folder : findRoot(dirname(folder));
}

const root = findRoot(dirname(fileURLToPath(import.meta.url)));

/** The path of a file that ships with the package. */
export const installedPath = (...parts: string[]): string => join(root, ...parts);

const versionIn = (folder: string): string =>
  (JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { version: string }).version;

export const PRODUCT_VERSION = versionIn(root);

/** The version of a dependency as it is installed, by a module that it exports. */
export const packageVersionOf = (module: string): string =>
  versionIn(findRoot(dirname(createRequire(installedPath('package.json')).resolve(module))));
