import { searchableWordsOf, wordsOf } from '../../core/search/index/words.js';
import { excerptOf, marked, withoutMarkup } from './marked-text.js';
import { matchesIn } from './matches.js';

const shown = (parts) => parts.map(({ text, word }) => (word ? `[${text}]` : text)).join('');

describe('marking the searched words', () => {
  test.each([
    ['Fluid intake, not mintake', 'INTA', 'Fluid [inta]ke, not mintake'],
    ['DailyFluidIntake HIVViralLoad', 'fluid viral', 'Daily[Fluid]Intake HIV[Viral]Load'],
    ['Größe der Einheit', 'grosse', '[Größe] der Einheit'],
    ['Cafe\u0301 noir', 'café', '[Cafe\u0301] noir'],
    ['高血圧の管理', '血圧', '高[血][圧]の管理'],
    ['Screening', 'scr screen', '[Screen]ing'],
    ['<b>bold</b>', 'bold', '<b>[bold]</b>'],
  ])('%s, for %s', (text, search, expected) => {
    expect(shown(marked(text, wordsOf(search)))).toBe(expected);
  });

  test('every word that the index has of a text can be marked in it', () => {
    const title = 'CMS104FHIRStroke: Œdème, 2ndLine-therapy, eGFR & 高血圧mmHg';
    const { prose } = searchableWordsOf({ resourceType: 'Library', title }, 'r4');
    expect(prose.length).toBeGreaterThan(10);
    expect(prose.filter((word) => !marked(title, [word]).some((it) => it.word))).toEqual([]);
  });
});

describe('an excerpt', () => {
  const long = `${'before '.repeat(40)}needle\n${'after '.repeat(40)}`;

  test('holds the first match, and is cut between words', () => {
    expect(shown(excerptOf(long, ['needle'], 100))).toMatch(/^…(before )+\[needle\]( after)+…$/);
  });

  test('is the start of the text if nothing matches', () => {
    expect(shown(excerptOf(long, [], 20))).toBe('before before before…');
  });

  test('never splits a character', () => {
    expect(shown(excerptOf('😀'.repeat(99), [], 7))).toBe('😀😀😀…');
  });

  test("has none of markdown's layout, and keeps other signs", () => {
    expect(withoutMarkup('# Aim\n- *Low* [risk](http://a.b), `a_b_c`, 2 * 3 * 4')).toBe(
      'Aim\nLow risk, a_b_c, 2 * 3 * 4',
    );
  });
});

describe('the matches in an artifact', () => {
  const placesOf = (resource, search) =>
    matchesIn(resource, 'r4', wordsOf(search)).map(
      ({ element, parts }) => `${element}: ${shown(parts)}`,
    );
  const measure = {
    resourceType: 'Measure',
    text: { div: '<div>Falls on the ward</div>' },
    relatedArtifact: [{ display: 'Falls' }],
    rationale: 'Falls do harm.',
    guidance: 'Count harm at night.',
    url: 'http://example.org/Measure/m17',
  };

  test('prefer what people wrote to what tools made', () => {
    expect(placesOf(measure, 'falls')).toEqual(['rationale: [Falls] do harm.']);
  });

  test('show every word, in as few places as they can', () => {
    expect(placesOf(measure, 'harm night m17')).toEqual([
      'guidance: Count [harm] at [night].',
      'url: http://example.org/Measure/[m17]',
    ]);
  });

  test('are found after any number of texts that hold the letters inside a word', () => {
    const concept = [...Array(500).fill('Heart'), 'Ear'].map((display) => ({ display }));
    expect(placesOf({ resourceType: 'CodeSystem', concept }, 'ear')).toEqual(['concept: [Ear]']);
  });
});
