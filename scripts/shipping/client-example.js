// Compiles and runs the manual's example in a project that has Canonry in its node_modules.
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** Gives what it printed, and what its comments say that it prints. */
export async function runClientExample(checkout, project, address, { commonJs = false } = {}) {
  const [kind, flags] = commonJs ? ['c', ['--module', 'node16']] : ['m', []];
  const [, example] = /```ts\n([^]*?)```/.exec(
    readFileSync(join(checkout, 'docs/client.md'), 'utf8'),
  );
  writeFileSync(
    join(project, `example.${kind}ts`),
    example.replace('http://127.0.0.1:3000', address),
  );
  const node = (...args) =>
    promisify(execFile)(process.execPath, args, { cwd: project }).catch((error) => {
      throw new Error(`${error.message}${error.stdout}`);
    });
  await node(
    join(checkout, 'node_modules/typescript/bin/tsc'),
    '--strict',
    ...flags,
    `example.${kind}ts`,
  );
  const { stdout } = await node(`example.${kind}js`);
  return { printed: stdout.trim().split('\n'), shown: example.match(/(?<=\); \/\/ ).*/g) };
}
