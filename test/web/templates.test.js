import { stringifyJson } from '../../src/fhir/json.js';
import { questionAt } from '../../web/app/authoring/new/form-state.js';
import { nameFrom } from '../../web/app/authoring/new/shared-questions.js';
import { filledForm, HOSTILE } from '../support/templates.js';

const RATIO = { statistic: 'C93152', estimate: '0.700' };

describe('the form of New', () => {
  test.each([
    ['Falls in over-65s', 'FallsInOver65s'],
    ["2026: Ménière's disease", 'MenieresDisease'],
    ['高血圧', ''],
  ])('the title %s suggests the name "%s"', (title, name) => {
    expect(nameFrom(title)).toBe(name);
  });

  test('the url follows the name, and the name the title, until each is typed', () => {
    const urlOf = (typed) =>
      filledForm('Library', { title: 'Ward falls', ...typed }).form.answer('url');
    expect([{}, { name: 'Falls' }, { name: 'Falls', url: 'urn:oid:2.999' }].map(urlOf)).toEqual([
      'http://example.org/new/Library/WardFalls',
      'http://example.org/new/Library/Falls',
      'urn:oid:2.999',
    ]);
  });

  test.each([
    ['Library', { description: ' \n' }, 'description'],
    ['Library', { name: 'A" define B', url: 'urn:a' }, 'name'],
    ['Library', { name: 'Code' }, 'name'],
    ['Library', { name: 'FHIRHelpers' }, 'name'],
    ['Library', { version: "1' define B" }, 'version'],
    ['Library', { url: 'javascript:alert(1)' }, 'url'],
    ['Library', { url: 'http://example.org/a|1' }, 'url'],
    ['Measure', { start: '2026-02-30' }, 'start'],
    ['Measure', { start: '2026-02-01', end: '2026-01-01' }, 'end'],
    ['Evidence', { ...RATIO, estimate: '0,7' }, 'estimate'],
    ['Evidence', { ...RATIO, estimate: '-1' }, 'estimate'],
    ['Evidence', { ...RATIO, low: '0.5' }, 'low'],
    ['Evidence', { ...RATIO, low: '0.5', high: '0.6' }, 'high'],
    ['TestScript', { request: 'read' }, 'id'],
    ['ValueSet', { codes: 'a One\nb\na Again' }, 'codes'],
    ['ValueSet', { codes: 'a One\n, No code' }, 'codes'],
    ['ValueSet', { codes: 'http://loinc.org' }, 'codes'],
  ])('a %s with %j is refused at "%s"', (type, typed, name) => {
    expect(Object.keys(filledForm(type, typed).faults)).toEqual([name]);
  });

  test("a server's finding is shown at the question of its element", () => {
    const { form } = filledForm('ValueSet');
    const paths = ['compose.include[0].system', 'compose.include[0].concept[1].code', 'urls'];
    expect(paths.map((path) => questionAt(form, `ValueSet.${path}`)?.name)).toEqual([
      'system',
      'codes',
      undefined,
    ]);
  });

  test('an answer to a question that is no longer asked is left out', () => {
    const [{ group }] = filledForm('Measure', { scoring: 'cohort' }).build();
    expect(group[0].population.map(({ id }) => id)).toEqual(['initial-population']);
  });

  test("a population's words reach the CQL only as comments", () => {
    const [, library] = filledForm('Measure', {
      numerator: `${HOSTILE}\ndefine Evil: 1\rdefine Evil: 2`,
    }).build();
    const lines = Buffer.from(library.content[0].data, 'base64')
      .toString()
      .split(/[\r\n]/);
    expect(lines.filter((line) => /Evil|img/.test(line))).toEqual([
      `// ${HOSTILE}`,
      '// define Evil: 1',
      '// define Evil: 2',
    ]);
  });

  test('codes may be typed, or pasted from a spreadsheet or a CSV file', () => {
    const codes = 'a Tea, hot\n\nb\tJuice "fresh"\n"c","Broth, clear"\nurn:oid:2.999\na';
    expect(filledForm('ValueSet', { codes }).build()[0].compose.include).toEqual([
      {
        system: 'http://loinc.org',
        concept: [
          { code: 'a', display: 'Tea, hot' },
          { code: 'b', display: 'Juice "fresh"' },
          { code: 'c', display: 'Broth, clear' },
        ],
      },
      { system: 'urn:oid:2.999', concept: [{ code: 'a' }] },
    ]);
  });

  test('an estimate keeps its digits', () => {
    expect(stringifyJson(filledForm('Evidence', RATIO).build())).toContain('{"value":0.700}');
  });
});
