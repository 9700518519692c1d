import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import fhirpath from 'fhirpath';
import r4 from 'fhirpath/fhir-context/r4';
import r5 from 'fhirpath/fhir-context/r5';
import { definitionsOf } from '../../src/fhir/definitions.js';
import { FHIR_RELEASES } from '../../src/fhir/release.js';
import { dateRangeOf } from '../../src/core/search/date-range.js';
import { searchParametersOf } from '../../src/core/search/parameters.js';
import { follow } from '../../src/core/search/index/paths.js';
import { escaped, splitUnescaped, unescaped } from '../../src/core/search/value-conditions.js';
import { searchableWordsOf, wordsOf } from '../../src/core/search/index/words.js';
import { exampleFiles, readJson } from '../support/examples.js';

const CORE = { r4: 'hl7.fhir.r4.examples', r4b: 'hl7.fhir.r4b.core', r5: 'hl7.fhir.r5.core' };

function hl7Parameters(fhir) {
  const folder = join(dirname(dirname(exampleFiles(fhir)[0])), CORE[fhir]);
  const files = readdirSync(folder).filter((name) => name.startsWith('SearchParameter-'));
  return files
    .map((name) => readJson(join(folder, name)))
    .filter(({ id, expression }) => expression && !/^example|-extensions-/.test(id));
}

test.each(FHIR_RELEASES)(
  '%s: every parameter that HL7 defines for a canonical type is served',
  (fhir) => {
    const wanted = hl7Parameters(fhir).flatMap(({ base = [], code }) =>
      base.filter((type) => definitionsOf(fhir).isCanonicalType(type)).map((type) => [type, code]),
    );
    expect(wanted.length).toBeGreaterThan(500);
    expect(wanted.filter(([type, code]) => !searchParametersOf(fhir).of(type).has(code))).toEqual(
      // R5 lists this one, but gives EvidenceVariable no topic and the parameter no path for it.
      fhir === 'r5' ? [['EvidenceVariable', 'topic']] : [],
    );
  },
);

test.each([
  ['r4', r4],
  ['r5', r5],
])('%s: the compiled paths find what the fhirpath package finds', (fhir, model) => {
  const expressions = new Map(hl7Parameters(fhir).map(({ url, expression }) => [url, expression]));
  const distinct = (values) => [...new Set(values.map((value) => JSON.stringify(value)))].sort();
  let found = 0;
  for (const file of exampleFiles(
    fhir,
    /^(Library|Evidence|MessageDefinition|TestScript|Measure|PlanDefinition|ActivityDefinition|CarePlan)-/,
  )) {
    const resource = readJson(file);
    for (const { code, url, paths } of searchParametersOf(fhir)
      .of(resource.resourceType)
      .values()) {
      if (url === undefined || code.startsWith('_') || expressions.get(url).includes('resolve()'))
        continue;
      // HL7 writes `as` where a list needs ofType, which the package rightly refuses.
      const own = expressions
        .get(url)
        .split('|')
        .filter((branch) => new RegExp(`^\\W*${resource.resourceType}\\.`).test(branch));
      const expected = fhirpath.evaluate(
        resource,
        own.join('|').replace(/ as (\w+)/g, '.ofType($1)'),
        {},
        model,
      );
      const values = follow(
        paths,
        { value: resource, type: resource.resourceType },
        definitionsOf(fhir),
      ).map(({ value }) => value);
      expect([file, code, distinct(values)]).toEqual([file, code, distinct(expected)]);
      found += values.length;
    }
  }
  expect(found).toBeGreaterThan(500);
});

test('any values survive being escaped, joined and split', () => {
  const values = fc.array(fc.string({ unit: fc.constantFrom(...'a,|$\\ ') }), { minLength: 1 });
  fc.assert(
    fc.property(
      values,
      (given) =>
        expect(splitUnescaped(given.map(escaped).join(), ',').map(unescaped)).toEqual(given) ??
        true,
    ),
    { seed: 20261221 },
  );
});

test.each([
  ['2024', '2024-01-01T00:00:00.000Z', '2024-12-31T23:59:59.999Z'],
  ['2024-02', '2024-02-01T00:00:00.000Z', '2024-02-29T23:59:59.999Z'],
  ['2024-03-01T01:30+02:00', '2024-02-29T23:30:00.000Z', '2024-02-29T23:30:59.999Z'],
  ['2024-03-01T01:30:05.5Z', '2024-03-01T01:30:05.500Z', '2024-03-01T01:30:05.599Z'],
])('the date %s covers %s to %s', (text, low, high) => {
  expect(dateRangeOf(text)).toEqual({ low: Date.parse(low), high: Date.parse(high) });
});

test('words have no case and no accents, and a name in camel case gives its parts too', () => {
  expect(wordsOf('Élan "OR" 100% 糖尿')).toEqual(['elan', 'or', '100', '糖', '尿']);
  const { prose, other } = searchableWordsOf(
    { resourceType: 'Library', name: 'FHIRHelpersForDiabetes', status: 'draft' },
    'r4',
  );
  expect([prose, other]).toEqual([
    ['fhirhelpersfordiabetes', 'helpers', 'for', 'diabetes'],
    ['draft'],
  ]);
});
