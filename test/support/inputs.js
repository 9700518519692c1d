import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { archiveOf } from './archives.js';
import { inProject } from './command.js';

/** A path under the invented inputs. */
export const inInputs = (...parts) => inProject('test', 'inputs', ...parts);

/** A folder that has `package/` in it, as a `.tgz`. */
export function packedInput(...parts) {
  const folder = inInputs(...parts, 'package');
  const files = readdirSync(folder).map((name) => [
    `package/${name}`,
    readFileSync(join(folder, name)),
  ]);
  return archiveOf(Object.fromEntries(files));
}
