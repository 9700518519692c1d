import fc from 'fast-check';
import { checkBaseRulesOf } from '../validate.js';

const valueSetWith = (contains) => ({
  resourceType: 'ValueSet',
  status: 'draft',
  expansion: { timestamp: '2027-01-01T00:00:00Z', contains },
});
const libraryWith = (relatedArtifact) => ({ resourceType: 'Library', relatedArtifact });
const contactWith = (telecom) => ({ resourceType: 'Library', contact: [{ telecom }] });
const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const text = fc.constantFrom('a', 'b');

test.each([
  ['an invariant', valueSetWith, some({ system: text, code: text, abstract: fc.boolean() })],
  ['a binding', libraryWith, some({ type: fc.constantFrom('citation', 'none'), label: text })],
  ['both', contactWith, some({ system: fc.constantFrom('url', 'none'), value: text, id: text })],
])('under %s, an item of a list has the findings that it has alone', (_, holding, item) => {
  const findingsOf = (items) =>
    checkBaseRulesOf(holding(items), 'r4').map(({ rule, path }) => `${rule} ${path}`);
  let found = 0;
  fc.assert(
    fc.property(fc.array(item, { maxLength: 30, size: 'max' }), (items) => {
      const alone = items.flatMap((it, index) =>
        findingsOf([it]).map((finding) => finding.replace(/\[0\](?!.*\[)/, `[${index}]`)),
      );
      found += alone.length;
      expect(findingsOf(items)).toEqual(alone);
    }),
    { seed: 20270102, numRuns: 50 },
  );
  expect(found).toBeGreaterThan(0);
});
