// wrk costs far less for a request than a server does, so it measures the server and not itself.
import { execFile, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { inProject } from '../scripts/project.js';
import { temporaryFolder } from './support.js';

export const hasWrk = () => spawnSync('wrk', ['--version']).error === undefined;

/**
 * Writes `questions` down for wrk: each has a `path`, a `body` if it is a POST, and its `answer`.
 * The function that it gives asks them at random, and gives the requests a second.
 */
export function askerOf(questions, headers = []) {
  const file = join(temporaryFolder(), 'questions');
  writeFileSync(
    file,
    questions.map(({ path, body = '', answer }) => `${path}\n${body}\n${answer}\n`).join(''),
  );
  return async (address, seconds = 2) => {
    const { stdout } = await promisify(execFile)('wrk', [
      ...['--threads', '1', '--connections', '32', '--duration', `${seconds}s`],
      ...['--script', inProject('bench/wrk.lua'), address, '--', file, ...headers],
    ]);
    const { rate, wrong, failed } = JSON.parse(stdout.slice(stdout.lastIndexOf('{')));
    if (wrong + failed > 0)
      throw new Error(`${wrong} wrong answers and ${failed} failures from ${address}`);
    return rate;
  };
}
