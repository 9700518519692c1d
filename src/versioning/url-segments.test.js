import fc from 'fast-check';
import { isUnderPrefix, withoutLastBoundary } from './url-segments.js';

test.each([
  ['http://a.example/cardio', 'http://a.example/cardio', true],
  ['http://a.example/cardio/Library/A', 'http://a.example/cardio', true],
  ['http://a.example/cardio|1.0.0', 'http://a.example/cardio', true],
  ['http://a.example/cardio#part', 'http://a.example/cardio', true],
  ['http://a.example/cardiology', 'http://a.example/cardio', false],
  ['http://a.example/cardio.old', 'http://a.example/cardio', false],
  ['http://a.example/Cardio', 'http://a.example/cardio', false],
  ['https://a.example/cardio', 'http://a.example/cardio', false],
  ['http://a.example.org/cardio', 'http://a.example', false],
  ['http://a.example:8080/cardio', 'http://a.example', false],
  ['urn:oid:2.999.1.7', 'urn:oid:2.999.1', true],
  ['urn:oid:2.999.17', 'urn:oid:2.999.1', false],
  ['URN:example:cardio:a', 'URN:example:cardio', true],
])('%s is under %s: %s', (url, prefix, expected) => {
  expect(isUnderPrefix(url, prefix)).toBe(expected);
});

test.each([
  ['http://a.example/cardio//', 'http://a.example/cardio'],
  ['http://a.example/v1.', 'http://a.example/v1.'],
  ['urn:oid:2.999.', 'urn:oid:2.999'],
  ['urn:example:', 'urn:example'],
  ['/', ''],
])('without its last boundary, %s is %s', (prefix, expected) => {
  expect(withoutLastBoundary(prefix)).toBe(expected);
});

test.each([
  ['http://a.example/', '/'],
  ['urn:example:', ':'],
  ['urn:oid:', '.'],
])('after %s, a url is under a prefix just if its segments start with those', (start, between) => {
  // So few that one is often the start of another.
  const segments = fc.array(fc.constantFrom('1', '12', '2'), { minLength: 1, maxLength: 4 });
  const property = fc.property(segments, segments, fc.nat(2), (ofUrl, ofPrefix, trailing) => {
    const prefix = withoutLastBoundary(start + ofPrefix.join(between) + between.repeat(trailing));
    expect(isUnderPrefix(start + ofUrl.join(between), prefix)).toBe(
      ofPrefix.every((segment, index) => segment === ofUrl[index]),
    );
  });
  fc.assert(property, { seed: 20270102, numRuns: 300 });
});
