import { parseStored } from '../../../fhir/stored-json.js';
import { summaryOf } from './summary.js';

// All numbers here are invented.
const coded = (code) => ({ coding: [{ code }] });
const interval = (low, high, more) => ({
  type: coded('C53324'),
  range: { low: { value: low }, high: { value: high, ...more } },
});
const summaryWith = (statistic) => summaryOf({ resourceType: 'Evidence', statistic: [statistic] });

test('a number keeps the digits that it was written with', () => {
  const evidence = parseStored(
    Buffer.from('{"resourceType":"Evidence","statistic":[{"quantity":{"value":0.700}}]}'),
  );
  expect(summaryOf(evidence).statistics[0].quantity).toMatchObject({ value: 0.7, text: '0.700' });
});

test.each([
  [coded('C16932'), true],
  [{ text: 'Hazard ratio' }, true],
  [{ text: 'Relative risk reduction' }, false],
  [{ text: 'Log odds ratio' }, false],
  [{ text: 'Mean difference' }, false],
])('whether %j is a ratio: %s', (statisticType, isRatio) => {
  expect(summaryWith({ statisticType }).statistics[0].isRatio).toBe(isRatio);
});

test('the interval is the confidence interval, and not just the first range', () => {
  const attributeEstimate = [
    { ...interval(0, 9), type: { text: 'Interquartile range' } },
    interval(1, 3),
  ];
  expect(summaryWith({ attributeEstimate }).statistics[0].interval.high.text).toBe('3');
});

test.each([
  [
    'an estimate at the end of its interval',
    { quantity: { value: 3 }, attributeEstimate: [interval(1, 3)] },
    [],
  ],
  [
    'an estimate outside its interval',
    { quantity: { value: 4 }, attributeEstimate: [interval(1, 3)] },
    ['quantity'],
  ],
  [
    'an interval that is open at that end',
    { quantity: { value: 4 }, attributeEstimate: [interval(1, 3, { comparator: '>' })] },
    [],
  ],
  [
    'an interval in another unit',
    { quantity: { value: 40, unit: 'mg' }, attributeEstimate: [interval(1, 3, { unit: 'g' })] },
    [],
  ],
  [
    'a range that ends below its start',
    { attributeEstimate: [interval(3, 1)] },
    ['attributeEstimate[0].range'],
  ],
  [
    'more events than participants',
    { numberOfEvents: 11, numberAffected: 10, sampleSize: { numberOfParticipants: 10 } },
    ['numberOfEvents'],
  ],
])('the flags of %s', (_, statistic, elements) => {
  expect(summaryWith(statistic).flags.map(({ path }) => path)).toEqual(
    elements.map((element) => `Evidence.statistic[0].${element}`),
  );
});

test("roles come from R4's elements or from later codes, and R4 has no comparator", () => {
  const rolesOf = (evidence) => summaryOf(evidence).variables.map(({ role }) => role);
  const link = { reference: 'EvidenceVariable/a' };
  expect(
    rolesOf({ exposureBackground: link, exposureVariant: [link, link], outcome: [link] }),
  ).toEqual(['population', 'exposure', 'exposure', 'outcome']);
  const variableDefinition = [
    'subpopulation',
    'referenceExposure',
    'measuredVariable',
    'confounder',
  ].map((code) => ({ variableRole: coded(code) }));
  expect(rolesOf({ variableDefinition })).toEqual(['population', 'comparator', 'outcome', 'other']);
});
