import { setTimeout as pause } from 'node:timers/promises';
import {
  fail,
  heapMb,
  hoard,
  litter,
  look,
  slowToLoad,
  spin,
  thread,
  wait,
} from './sandbox.fixtures.js';
import { Sandbox, SandboxFailure, TimeBudget } from './sandbox.js';

let sandbox;
beforeEach(() => (sandbox = new Sandbox(32)));
afterEach(() => sandbox.stop());

const run = (task, input, ms = 60_000) => sandbox.run(task, input, new TimeBudget(ms));
const outcomesOf = (...runs) =>
  Promise.all(runs.map((it) => it.catch((error) => error instanceof SandboxFailure && `${error}`)));

test('neither loading a task nor waiting for another counts against the budget', async () => {
  expect(
    await Promise.all([run(slowToLoad, undefined, 400), run(wait, 600), run(wait, 1, 400)]),
  ).toEqual(['loaded', 600, 1]);
});

test('tasks that share a budget spend it together', async () => {
  const budget = new TimeBudget(1000);
  expect(await outcomesOf(...[600, 600, 0].map((ms) => sandbox.run(wait, ms, budget)))).toEqual([
    600,
    'Error: it ran for more than 1000 ms',
    'Error: it ran for more than 1000 ms',
  ]);
});

test('a task past its time or its memory is ended, and those behind it run', async () => {
  expect(await outcomesOf(run(spin, 0, 50), run(wait, 1), run(hoard), run(wait, 2))).toEqual([
    'Error: it ran for more than 50 ms',
    1,
    expect.stringContaining('reaching memory limit'),
    2,
  ]);
});

test('a task that throws leaves the thread, and so its caches, in place', async () => {
  const [first, failure, second] = await outcomesOf(run(thread), run(fail), run(thread));
  expect([failure, second]).toEqual(['Error: no good', first]);
});

test('a thread gives its garbage back soon after its last task', async () => {
  sandbox = new Sandbox(512);
  await run(litter);
  // V8 by itself would wait for 8 s.
  await pause(2000);
  expect(await run(heapMb)).toBeLessThan(50);
});

test('a task has no environment and no network', async () => {
  expect(await run(look)).toEqual([{}, 'FHIRPath has no network here']);
});

test('a thread that cannot start fails its task', async () => {
  sandbox = new Sandbox(4);
  await expect(run(hoard)).rejects.toThrow(SandboxFailure);
});
