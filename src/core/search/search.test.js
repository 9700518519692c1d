import fc from 'fast-check';
import { parseParameterName } from './chains.js';
import { urisAbove } from './segments.js';
import { isWithinBound } from './version-bounds.js';

const SEEDED = { seed: 1, numRuns: 200 };
const word = fc.stringMatching(/^[a-z][a-z-]{0,5}$/);

test('a chain is read back as the links that it was written from', () => {
  const link = fc.oneof(
    fc.record({ reverse: fc.constant(true), code: word, type: word }),
    fc.record({
      reverse: fc.constant(false),
      code: word,
      type: fc.option(word, { nil: undefined }),
    }),
  );
  const name = fc.record({
    links: fc.array(link, { maxLength: 5 }),
    code: word,
    modifier: fc.option(word, { nil: undefined }),
  });
  const modified = (code, modifier) => (modifier ? `${code}:${modifier}` : code);
  const write = ({ reverse, code, type }) =>
    reverse ? `_has:${type}:${code}:` : `${modified(code, type)}.`;
  fc.assert(
    fc.property(name, (parts) => {
      const text = parts.links.map(write).join('') + modified(parts.code, parts.modifier);
      expect(parseParameterName(text)).toEqual(parts);
    }),
    SEEDED,
  );
});

test('what is above a url ends with a whole segment of it', () => {
  fc.assert(
    fc.property(fc.array(word, { minLength: 1, maxLength: 6 }), (segments) => {
      const starts = segments.map((_, index) => segments.slice(0, index + 1).join('/'));
      const url = starts.at(-1);
      const expected = [...starts, ...starts.slice(0, -1).map((start) => `${start}/`)];
      expect(urisAbove(url).sort()).toEqual(expected.sort());
    }),
    SEEDED,
  );
});

test('a whole version is below or above another as its numbers are', async () => {
  const numbers = fc.array(fc.nat(11), { minLength: 3, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(numbers, numbers, async (version, bound) => {
      const order = version.map((it, index) => it - bound[index]).find(Boolean) ?? 0;
      const is = (side, fhir) =>
        isWithinBound({ side, version: bound.join('.') }, version.join('.'), { fhir });
      expect([await is('below', 'r4'), await is('below', 'r5'), await is('above', 'r4')]).toEqual([
        order <= 0,
        order < 0,
        order > 0,
      ]);
    }),
    SEEDED,
  );
});
