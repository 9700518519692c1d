import fc from 'fast-check';
import { linesOf } from './byte-streams.js';

test('lines are the same whatever ends them, and wherever the chunks part', async () => {
  const chunk = fc.string({ unit: fc.constantFrom('a', 'b', '\r', '\n'), maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(fc.array(chunk), async (chunks) => {
      const lines = [];
      const buffers = chunks.map((text) => Buffer.from(text));
      for await (const line of linesOf(buffers, 1000)) lines.push(line.toString());
      expect(lines).toEqual(chunks.join('').split(/\r\n?|\n/));
    }),
    { seed: 20261221, numRuns: 500 },
  );
});
