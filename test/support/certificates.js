import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith } from './command.js';

/** The files of a self-signed certificate. `ownerOf` gives the user who is to own them. */
export function certificateFor(name, ownerOf = () => ({})) {
  const cwd = folderWith();
  const flags = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key -out cert -subj /CN=db -addext subjectAltName=${name}`;
  execFileSync('openssl', flags.split(' '), { cwd, stdio: 'ignore', ...ownerOf(cwd) });
  return { cert: join(cwd, 'cert'), key: join(cwd, 'key') };
}
