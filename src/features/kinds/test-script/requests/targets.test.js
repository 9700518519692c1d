import { isWithin, parseTarget } from './targets.js';

const allowed = [parseTarget('http://test.example/fhir/')];

test.each([
  ['http://test.example/fhir', true],
  ['http://test.example/fhir/Library/a?x=1', true],
  ['http://test.example/fhir-other', false],
  ['http://test.example/fhir/../other', false],
  ['http://test.example/fhir/a%2f..%2f..%2fother', false],
  ['http://test.example:81/fhir', false],
  ['http://user@test.example/fhir', false],
])('whether a run may reach %s: %s', (url, isAllowed) => {
  expect(isWithin(allowed, new URL(url))).toBe(isAllowed);
});

test.each(['test.example', 'ftp://test.example', 'http://test.example?x=1'])(
  '%s is no target',
  (text) => {
    expect(() => parseTarget(text)).toThrow(/is no target/);
  },
);
