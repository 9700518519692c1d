import fc from 'fast-check';
import * as lossless from 'lossless-json';
import { base64Fault } from './text/base64.js';
import { digestOf } from './digest.js';
import { Refusal } from './errors.js';
import { parseJson } from './json-parser.js';
import { jsonBytes, RawJson, stringifyJson, withoutUndefined } from './json.js';

const seeded = { seed: 20261221, numRuns: 500 };
const parse = (text) => parseJson(text, { maxDepth: 128 });
const plainJson = fc.json().filter((text) => !text.includes('__proto__'));

test('any JSON reads as JSON.parse reads it', () => {
  fc.assert(
    fc.property(
      plainJson,
      (text) => expect(JSON.parse(stringifyJson(parse(text)))).toEqual(JSON.parse(text)) ?? true,
    ),
    seeded,
  );
});

test('serialized parts land in their places, whatever text stands around them', () => {
  const text = fc.string({ unit: fc.constantFrom('\0', 'a', '"', 'é', '😀') });
  fc.assert(
    fc.property(fc.array(fc.tuple(text, plainJson)), (pairs) => {
      const entries = (read) => pairs.map(([key, json]) => ({ [key]: [key, read(json)] }));
      const bytes = jsonBytes(entries((json) => new RawJson(Buffer.from(json))));
      expect(JSON.parse(bytes.toString())).toEqual(entries(JSON.parse));
    }),
    seeded,
  );
});

test('undefined members are dropped at any depth, and exact numbers stay', () => {
  const exact = parse('0.700');
  expect(withoutUndefined({ a: undefined, b: [{ c: undefined, exact }], d: null })).toStrictEqual({
    b: [{ exact }],
    d: null,
  });
});

test('any number keeps its digits', () => {
  const number = fc.stringMatching(
    /^-?(0|[1-9][0-9]{0,24})(\.[0-9]{1,24})?([eE][+-]?[0-9]{1,3})?$/,
  );
  fc.assert(
    fc.property(
      number,
      (digits) =>
        stringifyJson(parse(`{ "n": ${digits} }`)) ===
        lossless.stringify(lossless.parse(`{"n":${digits}}`)),
    ),
    seeded,
  );
});

test('damaged JSON is refused with its place, or else JSON.parse reads it too', () => {
  const damaged = fc
    .tuple(plainJson, fc.nat(), fc.constantFrom('', ...'{}[]",:\\0-.e\n'))
    .map(
      ([text, at, put]) =>
        text.slice(0, at % text.length) + put + text.slice((at % text.length) + 1),
    );
  fc.assert(
    fc.property(damaged, (text) => {
      try {
        parse(text);
      } catch (error) {
        return error instanceof Refusal && /line \d+, column \d+/.test(error.message);
      }
      return JSON.parse(text) !== undefined;
    }),
    seeded,
  );
});

test('base64 of any bytes passes, wrapped or not, and fails when cut short', () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 1 }), (bytes) => {
      const text = Buffer.from(bytes).toString('base64');
      return (
        base64Fault(text) === undefined &&
        base64Fault(text.replace(/.{4}/g, '$&\r\n')) === undefined &&
        base64Fault(text.slice(0, -1)) !== undefined
      );
    }),
    seeded,
  );
});

test('a digest ignores the id, the revision, its time and the order of keys, and nothing else', () => {
  const digest = (text) => digestOf(parse(text));
  const plain = digest('{"resourceType":"Basic","n":1.0}');
  expect(
    digest(
      '{"n":1.0, "id":"x", "meta":{"versionId":"3","lastUpdated":"2020"}, "resourceType":"Basic"}',
    ),
  ).toBe(plain);
  expect(digest('{"resourceType":"Basic","n":1.00}')).not.toBe(plain);
  expect(digest('{"resourceType":"Basic","n":1.0,"meta":{"source":"x"}}')).not.toBe(plain);
});
