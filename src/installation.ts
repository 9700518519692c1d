import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file runs from dist/src when built and from src under test, so the root is searched for.
function findRoot(folder: string): string {
  return existsSync(join(folder, 'package.json')) ? folder : findRoot(dirname(folder));
}

const root = findRoot(dirname(fileURLToPath(import.meta.url)));

/** The path of a file that ships with the package. */
export const installedPath = (...parts: string[]): string => join(root, ...parts);

export const PRODUCT_VERSION = (
  JSON.parse(readFileSync(installedPath('package.json'), 'utf8')) as { version: string }
).version;
