// For the benchmarks that push guides with the real commands.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { CANONRY, inProject } from '../scripts/project.js';
import { startCanonry, temporaryFolder } from './support.js';

export const ECQM = inProject('..', 'shared', 'guides', 'ecqm-2024');
export const ECQM_BASE = 'https://madie.cms.gov';
export const ECQM_FLAGS = [
  ...['--base', ECQM_BASE],
  ...['--external', 'http://hl7.org/fhir/us/'],
  ...['--external', 'http://cts.nlm.nih.gov/'],
];

export const runNode = (args, env = {}) =>
  promisify(execFile)(process.execPath, args, {
    env: { ...process.env, ...env },
    maxBuffer: 2 ** 28,
  });

/** A server that needs no approval. Its `run` gives a command's JSON, and how many seconds it took. */
export async function startWithCommands(...flags) {
  const server = await startCanonry(temporaryFolder(), '--approvals', '0', ...flags);
  async function run(...args) {
    const began = performance.now();
    const { stdout } = await runNode([CANONRY, ...args.map(String), '--json'], {
      CANONRY_SERVER: server.address,
      CANONRY_TOKEN: server.token,
    });
    return { ...JSON.parse(stdout), seconds: (performance.now() - began) / 1000 };
  }
  async function waiveFlawsOfEcqm(changeSet) {
    for (const rule of ['code-unknown', 'type'])
      await run('waive', changeSet, '--rule', rule, '--reason', 'As published.');
  }
  return { ...server, run, waiveFlawsOfEcqm };
}

export function expectEqual(what, actual, expected) {
  if (actual !== expected) throw new Error(`${what} is ${actual}, and not ${expected}`);
}
