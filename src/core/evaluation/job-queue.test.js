import fc from 'fast-check';
import { JobQueue, PATIENCE } from './job-queue.js';

const [ONE, OTHER] = [{}, {}];

function queueOf(lengths) {
  const queue = new JobQueue();
  for (const [name, length] of Object.entries(lengths)) {
    for (let at = 0; at < length; at++) queue.add(name, `${name}${at}`);
  }
  return queue;
}

test('a single request goes before a run', () => {
  const queue = queueOf({ run: 5, single: 1 });
  expect([queue.take(ONE), queue.take(ONE)]).toEqual(['single0', 'run0']);
});

test('two workers each stay with one run', () => {
  const queue = queueOf({ a: 4, b: 5 });
  expect([ONE, OTHER, ONE, OTHER].map((it) => queue.take(it))).toEqual(['a0', 'b0', 'a1', 'b1']);
});

test('a stream of single requests does not starve a run', () => {
  const queue = queueOf({ run: 5 });
  const taken = Array.from({ length: PATIENCE + 1 }, (_, at) => {
    queue.add(`single${at}`, 'single');
    return queue.take(ONE);
  });
  expect(taken.indexOf('run0')).toBe(PATIENCE);
});

test('each job is taken once, in the order of its line, and no worker idles while one waits', () => {
  const step = fc.constantFrom('a', 'b', 'c', ONE, OTHER);
  const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const [queue, waiting] = [new JobQueue(), []];
    for (const [at, it] of [...steps, ...steps.map(() => ONE)].entries()) {
      if (typeof it === 'string') {
        waiting.push({ line: it, at });
        queue.add(it, waiting.at(-1));
        continue;
      }
      const job = queue.take(it);
      expect(job).toBe(job ? waiting.find(({ line }) => line === job.line) : waiting[0]);
      if (job) waiting.splice(waiting.indexOf(job), 1);
    }
    expect(waiting).toEqual([]);
  });
  fc.assert(property, { seed: 20261225, numRuns: 50 });
});
