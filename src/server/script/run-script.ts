// Runs the server from the one script that scripts/build/bundle.js makes of it. Node can keep
// the bytecode of a script, but before version 22 not that of a module.
import { subscribe } from 'node:diagnostics_channel';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { installedPath } from '../../installation.js';
import { tuneEngine } from '../engine.js';
import { CodeCache } from './code-cache.js';
import { SERVER_LOADED } from './loaded.js';

/** Beside the code, so that nobody can write to it who could not change the code itself. */
const CACHE_FOLDER = installedPath('node_modules', '.cache', 'canonry');

/** Node's bytecode for its own modules is void once V8's flags have changed, so these load first. */
const BUILT_IN = ['child_process', 'crypto', 'dns', 'fs/promises', 'http', 'https', 'os', 'stream'];

type Entries = Record<string, () => Promise<unknown>>;
type Evaluate = (require: NodeJS.Require, url: string) => Promise<Entries>;

/** Gives the exports of one of the script's entries. */
export async function runScript(url: URL, entry: string): Promise<unknown> {
  const require = createRequire(url);
  if (isMainThread) {
    BUILT_IN.forEach((name) => void require(`node:${name}`));
    // Bytecode holds for one set of flags, and all threads are to share it.
    tuneEngine();
  }
  const source = readFileSync(url);
  const cache = new CodeCache(CACHE_FOLDER, source);
  const script = new Script(source.toString('latin1'), {
    filename: fileURLToPath(url),
    cachedData: cache.read(),
  });
  if (script.cachedDataRejected !== false)
    subscribe(SERVER_LOADED, () => cache.write(() => script.createCachedData()));
  const entries = await (script.runInThisContext() as Evaluate)(require, url.href);
  return entries[entry]?.();
}
