import { constraintFault, syntaxFault } from './code-syntax.js';

const SYSTEMS = {
  SNOMED: 'http://snomed.info/sct',
  LOINC: 'http://loinc.org',
  UCUM: 'http://unitsofmeasure.org',
  language: 'urn:ietf:bcp:47',
  media: 'urn:ietf:bcp:13',
};

test.each([
  [
    'SNOMED',
    ['138875005', '900000000000207008', '404684003:363698007=39057004'],
    ['138875006', '12345', 'T-15460', '900000000000207008 '],
  ],
  ['LOINC', ['8867-4', 'LA6576-8', 'LP32067-8'], ['8867-5', '8867', 'heart rate']],
  ['UCUM', ['mg/dL', '{beats}/min', 'mm[Hg]', '1', '{a b}'], ['days', 'mmHg', 'mg dL']],
  ['language', ['de', 'en-US', 'zh-Hant-TW', 'x-own'], ['en_US', 'english', 'de-']],
  ['media', ['text/cql', 'application/fhir+json; charset=utf-8'], ['json', '/plain']],
])('a malformed code of %s is told from a well-formed one', (name, good, bad) => {
  const faulty = [...good, ...bad].filter((code) => syntaxFault(SYSTEMS[name], code));
  expect(faulty).toEqual(bad);
});

test('every mistyped digit and every swap of two in a SNOMED CT id is caught', () => {
  const id = [...'404684003'];
  const typos = id.flatMap((digit, at) => [
    ...[...'0123456789'].filter((it) => it !== digit).map((it) => id.with(at, it)),
    ...(at > 0 && id[at - 1] !== digit ? [id.with(at, id[at - 1]).with(at - 1, digit)] : []),
  ]);
  expect(typos.filter((it) => !syntaxFault(SYSTEMS.SNOMED, it.join('')))).toEqual([]);
});

test.each([
  ['<< 404684003 |Finding (a) or b|', undefined],
  ['< 404684003 : 363698007 = << 39057004, 116676008 = *', undefined],
  [
    '(< 404684003 MINUS ^ 700043003) {{ C moduleId = (900000000000207008 731000124108) }}',
    undefined,
  ],
  ['< 373873005 : [1..3] 1142135004 >= #250000', undefined],
  ['404684003 << 404684003', 'two constraints have no AND, OR or MINUS between them'],
  ['(<< 404684003', 'its brackets do not match'],
  ['<< 404684003 |Finding', 'a term or a string is not closed'],
  ['<< 404684003 OR', 'it ends with an operator'],
])('the expression constraint %s has the fault: %s', (constraint, fault) => {
  expect(constraintFault(constraint)).toBe(fault);
});
