import { errors, HL7, notes, OWN, warnings, withRules } from '../../../validation.fixtures.js';

const form = (item, rest) => ({ resourceType: 'Questionnaire', status: 'draft', item, ...rest });
const item = (linkId, type, rest) => ({ linkId, type, ...rest });
const when = (question, answer = { answerBoolean: true }, operator = '=') => ({
  question,
  operator,
  ...answer,
});
const smokes = item('smokes', 'boolean');

describe('enableWhen', () => {
  const depending = (...enableWhen) => form([smokes, item('packs', 'integer', { enableWhen })]);
  const AT = 'enable-when Questionnaire.item[1].enableWhen[0]';

  test.each([
    ['an earlier item', when('smokes'), []],
    ['no item', when('smoke'), [AT]],
    ['its own item', when('packs', { answerInteger: 1 }), [AT]],
    ['an answer of another type', when('smokes', { answerString: 'yes' }), [`${AT}.answerString`]],
  ])('that names %s', async (_, condition, expected) => {
    expect(errors(await withRules(depending(condition)))).toEqual(expected);
  });

  test('may name a later item, a parent, a number of another kind, or any answer that exists', async () => {
    const enableWhen = [
      when('weight', { answerInteger: 80 }, '>'),
      when('weight', { answerBoolean: true }, 'exists'),
      when('smokes'),
    ];
    const inner = item('why', 'text', { enableWhen, enableBehavior: 'all' });
    const findings = await withRules(
      form([{ ...smokes, item: [inner] }, item('weight', 'decimal')]),
    );
    expect(findings).toEqual([]);
  });

  test('may not name a descendant', async () => {
    const group = item('habits', 'group', { enableWhen: [when('smokes')], item: [smokes] });
    expect(errors(await withRules(form([group])))).toEqual([
      'enable-when Questionnaire.item[0].enableWhen[0]',
    ]);
  });

  test('of a module may name an item of another', async () => {
    const url =
      'http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-assemble-expectation';
    const extension = [{ url, valueCode: 'assemble-child' }];
    const findings = await withRules({ ...depending(when('elsewhere')), extension });
    expect([errors(findings), warnings(findings)]).toEqual([[], expect.arrayContaining([AT])]);
  });

  test('needs an enableBehavior from the second on, which R5 checks by itself', async () => {
    const two = depending(when('smokes'), when('smokes', { answerBoolean: false }));
    expect(errors(await withRules(two))).toEqual(['que-12 Questionnaire.item[1]']);
    expect(errors(await withRules(two, { fhir: 'r5' }))).toEqual([]);
    two.item[1].enableBehavior = 'any';
    expect(errors(await withRules(two))).toEqual([]);
  });

  test('is checked in time on 10,000 items', async () => {
    const items = Array.from({ length: 10_000 }, (_, n) =>
      item(`q${n}`, 'boolean', { enableWhen: [when(`q${n + 1}`)] }),
    );
    expect(errors(await withRules(form(items)))).toEqual([
      'enable-when Questionnaire.item[9999].enableWhen[0]',
    ]);
  });
});

describe('the values of an item', () => {
  test.each([
    ['r4', 'date', { initial: [{ valueString: 'today' }] }, 'initial[0].valueString'],
    ['r4', 'date', { initial: [{ valueDate: '2024' }] }, undefined],
    ['r4', 'choice', { answerOption: [{ valueInteger: 1 }] }, undefined],
    ['r5', 'coding', { answerOption: [{ valueInteger: 1 }] }, 'answerOption[0].valueInteger'],
    ['r5', 'decimal', { answerOption: [{ valueInteger: 1 }] }, undefined],
  ])('in %s, of type %s: %j', async (fhir, type, rest, path) => {
    expect(errors(await withRules(form([item('a', type, rest)]), { fhir }))).toEqual(
      path ? [`questionnaire-value Questionnaire.item[0].${path}`] : [],
    );
  });

  test('an initial value that is no valid answer is a warning', async () => {
    const initial = [{ valueString: 'long' }];
    expect(
      warnings(await withRules(form([item('a', 'string', { maxLength: 3, initial })]))),
    ).toEqual(['questionnaire-value Questionnaire.item[0].initial[0].valueString']);
  });
});

describe('a derived Questionnaire', () => {
  const options = (...codes) => ({
    answerOption: codes.map((code) => ({ valueCoding: { code } })),
  });
  const name = item('name', 'string', { required: true, maxLength: 20 });
  const drink = item('drink', 'choice', options('tea', 'milk'));
  const base = form([name, drink], { url: `${OWN}base` });
  const derived = (code, items, stored = [base]) => {
    const valueCoding = { system: 'http://hl7.org/fhir/questionnaire-derivationType', code };
    const extension = [{ url: `${HL7}questionnaire-derivationType`, valueCoding }];
    return withRules(form(items, { derivedFrom: [base.url], _derivedFrom: [{ extension }] }), {
      stored,
    });
  };
  const faults = async (...args) => errors(await derived(...args)).length;

  test.each([
    ['the same items', [name, drink], 0, 0],
    ['another type', [name, item('drink', 'string')], 1, 1],
    ['another order', [drink, name], 1, 1],
    ['a new item', [name, drink, smokes], 1, 0],
    ['a new required item', [name, drink, { ...smokes, required: true }], 1, 1],
    ['an optional item less', [name], 0, 1],
    ['a required item less', [drink], 1, 1],
    ['an item that is optional now', [{ ...name, required: false }, drink], 1, 0],
    ['an item that repeats now', [name, { ...drink, repeats: true }], 1, 0],
    ['a shorter answer', [{ ...name, maxLength: 10 }, drink], 0, 1],
    ['a new option', [name, { ...drink, ...options('tea', 'milk', 'soda') }], 1, 0],
    ['an option less', [name, { ...drink, ...options('tea') }], 0, 1],
  ])('with %s', async (_, items, ifItComplies, ifItExtends) => {
    expect(await faults('compliesWith', items)).toBe(ifItComplies);
    expect(await faults('extends', items)).toBe(ifItExtends);
    expect(await faults('inspiredBy', items)).toBe(0);
  });

  test('whose base is not held says so', async () => {
    expect(notes(await derived('extends', [name], []))).toEqual([
      'questionnaire-not-found Questionnaire.derivedFrom[0]',
    ]);
  });
});

test('a code as an option of a string is only a warning', async () => {
  const answerOption = [{ valueCoding: { code: 'tea' } }];
  const findings = await withRules(form([item('drink', 'string', { answerOption })]));
  expect(findings).toMatchObject([{ severity: 'warning', rule: 'questionnaire-value' }]);
});
