import { setTimeout as pause } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
// The worker loads this file as it is, and so needs the built module.
import { sandboxTask } from '../../../dist/src/fhir/sandbox/sandbox-task.js';

const functions = {
  thread: () => threadId,
  wait: (ms) => pause(ms, ms),
  spin() {
    for (;;);
  },
  hoard() {
    for (const kept = []; ;) kept.push(Array(100_000).fill(kept.length));
  },
  litter: () => Array.from({ length: 150 }, () => Array(125_000).fill(0)).length,
  heapMb: () => process.memoryUsage().heapUsed / 2 ** 20,
  fail() {
    throw new Error('no good', { cause: () => 'cannot be cloned' });
  },
  look: async () => [{ ...process.env }, await fetch('data:,').catch(({ message }) => message)],
};

const task = (name) => sandboxTask(import.meta.url, name, async () => functions);

export const [thread, wait, spin, hoard, litter, heapMb, fail, look] =
  Object.keys(functions).map(task);

// Like a module, it loads once.
let loading;
const loadSlowly = () => (loading ??= pause(600, { slow: () => 'loaded' }));
export const slowToLoad = sandboxTask(import.meta.url, 'slow', loadSlowly);
