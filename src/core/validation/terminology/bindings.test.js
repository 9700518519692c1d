import { against, library, OWN, profile } from '../validation.fixtures.js';

const system = `${OWN}topics`;
const codeSystem = {
  resourceType: 'CodeSystem',
  url: system,
  content: 'complete',
  concept: [
    { code: 'heart', concept: [{ code: 'valve' }] },
    { code: 'rhythm', property: [{ code: 'parent', valueCode: 'heart' }] },
    { code: 'lung' },
  ],
};
const valueSet = (name, content) => ({ resourceType: 'ValueSet', url: OWN + name, ...content });
const bound = (valueSet, strength = 'required') =>
  profile('p', 'Library', { 'Library.topic': { binding: { strength, valueSet } } });

const CODES = ['heart', 'valve', 'rhythm', 'lung'];
const MARKS = { binding: 'n', 'binding-not-checked': '?' };

/** For each of the codes: y if it is accepted, n if it is refused, ? if it is not checked. */
async function results(content, ...stored) {
  let marks = '';
  for (const code of CODES) {
    const resource = library({ topic: [{ coding: [{ system, code }] }] });
    const [finding] = await against(resource, bound(`${OWN}v`), valueSet('v', content), ...stored);
    marks += finding === undefined ? 'y' : MARKS[finding.rule];
  }
  return marks;
}

const listing = (...codes) => ({ system, concept: codes.map((code) => ({ code })) });
const filter = (op, property = 'concept') => ({
  system,
  filter: [{ property, op, value: 'heart' }],
});
const other = valueSet('other', { compose: { include: [listing('valve', 'lung')] } });

test.each([
  ['listed codes', { include: [listing('lung')] }, 'nnny'],
  ['a whole code system', { include: [{ system }] }, 'yyyy'],
  ['is-a', { include: [filter('is-a')] }, 'yyyn'],
  ['descendent-of', { include: [filter('descendent-of')] }, 'nyyn'],
  ['is-not-a', { include: [filter('is-not-a')] }, 'nnny'],
  ['an exclusion', { include: [{ system }], exclude: [listing('valve')] }, 'ynyy'],
  ['an import', { include: [{ valueSet: [other.url] }] }, 'nyny'],
  ['an intersection', { include: [{ ...filter('is-a'), valueSet: [other.url] }] }, 'nynn'],
  ['another, unknown system', { include: [{ system: 'urn:x' }, listing('lung')] }, 'nnny'],
  ['an unknown filter', { include: [filter('=', 'organ'), listing('lung')] }, '???y'],
  ['an unknown exclusion', { include: [listing('lung')], exclude: [filter('=', 'a')] }, '????'],
  ['itself', { include: [{ valueSet: [`${OWN}v`] }, listing('lung')] }, '???y'],
])('a value set composed of %s is expanded as far as it can be', async (_, compose, expected) => {
  expect(await results({ compose }, codeSystem, other)).toBe(expected);
});

test('a fragment of a code system refuses nothing', async () => {
  const fragment = { ...codeSystem, content: 'fragment', concept: [] };
  expect(await results({ compose: { include: [{ system }] } }, fragment)).toBe('????');
});

test('an expansion is used, and refuses only when it is whole', async () => {
  const contains = [{ display: 'All', contains: [{ system, code: 'valve' }] }];
  expect(await results({ expansion: { contains } })).toBe('nynn');
  expect(await results({ expansion: { contains, total: 9 } })).toBe('?y??');
});

test("a stored profile may bind to one of HL7's value sets, and text alone does not meet it", async () => {
  const gender = 'http://hl7.org/fhir/ValueSet/administrative-gender';
  const coding = [{ system: 'http://hl7.org/fhir/administrative-gender', code: 'other' }];
  const resource = library({ topic: [{ coding }, { text: 'other' }] });
  expect(await against(resource, bound(gender))).toMatchObject([
    { rule: 'binding', path: 'Library.topic[1]' },
  ]);
  expect(await against(resource, bound(gender, 'extensible'))).toEqual([]);
});
