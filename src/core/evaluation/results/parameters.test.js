import fc from 'fast-check';
import { withoutUndefined } from '../../../fhir/json.js';
import { checkBaseSpec } from '../../validation/validate.js';
import { wholeText } from '../values/text.js';
import { parseDateTime, parseTime } from '../values/time.js';
import { ANY } from '../values/types.js';
import { Code, Concept, Interval, Quantity, Tuple } from '../values/value.js';
import { readEntries } from './parameter-reader.js';
import { ParameterWriter } from './parameter-writer.js';
import { sameMeaning } from './same-meaning.js';

const word = fc.stringMatching(/^[a-d]{1,4}$/);
const decimal = fc.integer({ min: -1e6, max: 1e6 }).map((it) => it / 100);
const instant = fc.integer({ min: 0, max: 2e9 }).map((it) => new Date(it * 1001).toISOString());
const code = word.map((it) => new Code(it, 'urn:system'));

const simple = fc.oneof(
  fc.constantFrom(null, true, false, ''),
  fc.integer(),
  decimal,
  word,
  instant.map(parseDateTime),
  instant.map((it) => parseTime(it.slice(11, -1))),
  fc.tuple(instant, instant).map((ends) => new Interval(...ends.sort().map(parseDateTime))),
  fc.tuple(decimal, fc.constantFrom('mg', 'mm[Hg]', 'year')).map((it) => new Quantity(...it)),
  code,
  fc.array(code, { minLength: 1, maxLength: 2 }).map((codes) => new Concept(codes)),
);

// Parameters cannot tell a list of one from its item, so no list here has one.
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    simple,
    fc.array(tie('value'), { maxLength: 3 }).filter(({ length }) => length !== 1),
    fc
      .dictionary(word, tie('value'), { maxKeys: 3 })
      .map((it) => new Tuple(new Map(Object.entries(it)))),
  ),
}));

const written = (it) => withoutUndefined(new ParameterWriter().entries('It', it, ANY));
const check = (property) => fc.assert(property, { seed: 20261225, numRuns: 150 });

test('a value is written as valid FHIR, and read back the same', () =>
  check(
    fc.property(value, (it) => {
      const parameter = written(it);
      const findings = checkBaseSpec({ resourceType: 'Parameters', parameter }, 'r4');
      expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
      expect(wholeText(readEntries(parameter))).toBe(wholeText(it));
    }),
  ));

test('a value meets the expectation of itself, and not that of another', () =>
  check(
    fc.property(value, simple, (it, other) => {
      const meets = (expected) =>
        sameMeaning(readEntries(written(expected)), readEntries(written(it)), {
          numbersAsText: false,
        });
      expect(meets(it)).toBe(true);
      expect(meets(other)).toBe(wholeText(other) === wholeText(it));
    }),
  ));
