import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { cutIntoPieces } from './cutting.js';

const seeded = { seed: 20270102, numRuns: 100 };

const noise = (seed, length) =>
  createHash('shake256', { outputLength: length }).update(String(seed)).digest();

/** It repeats after `period` bytes. */
const content = (length) =>
  fc
    .record({
      seed: fc.nat(),
      period: fc.oneof(fc.integer({ min: 1, max: 3000 }), fc.constant(2 ** 20)),
      size: length,
    })
    .map(({ seed, period, size }) => Buffer.alloc(size, noise(seed, period)));

test('the pieces are the whole, and none is empty or over 32 KB', () => {
  fc.assert(
    fc.property(content(fc.nat(200_000)), (bytes) => {
      const pieces = cutIntoPieces(bytes);
      expect(Buffer.concat(pieces).equals(bytes)).toBe(true);
      expect(pieces.filter(({ length }) => length === 0 || length > 32_768)).toEqual([]);
    }),
    seeded,
  );
});

test('an insertion anywhere makes few new pieces, also in content that repeats', () => {
  const textsOf = (bytes) => cutIntoPieces(bytes).map((piece) => piece.toString('latin1'));
  const insertion = fc.uint8Array({ minLength: 1, maxLength: 500, size: 'max' });
  fc.assert(
    fc.property(content(fc.constant(2 ** 20)), fc.nat(2 ** 20), insertion, (bytes, at, added) => {
      const known = new Set(textsOf(bytes));
      const edited = Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at)]);
      const fresh = new Set(textsOf(edited).filter((text) => !known.has(text)));
      expect(fresh.size).toBeLessThanOrEqual(5);
    }),
    seeded,
  );
});
