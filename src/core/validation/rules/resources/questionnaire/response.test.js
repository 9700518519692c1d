import { errors, HL7, notes, OWN, warnings, withRules } from '../../../validation.fixtures.js';

const SDC = 'http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-';
const UCUM = 'http://unitsofmeasure.org';
const url = `${OWN}form`;

const item = (linkId, type, rest) => ({ linkId, type, ...rest });
const answered = (linkId, ...answer) => ({ linkId, answer });
const extended = (name, value, base = HL7) => ({ extension: [{ url: base + name, ...value }] });

function respond(items, answers, { status = 'completed', fhir, contained } = {}) {
  const response = { resourceType: 'QuestionnaireResponse', questionnaire: url, status };
  const stored = [{ resourceType: 'Questionnaire', url, status: 'active', item: items, contained }];
  return withRules({ ...response, item: answers }, { stored, fhir });
}

const short = (findings) => findings.map((it) => it.replace('QuestionnaireResponse', ''));
const faults = async (...args) => short(errors(await respond(...args)));

describe('the items of a response', () => {
  const [YES, NO] = [{ valueBoolean: true }, { valueBoolean: false }];
  const items = [
    item('a', 'boolean', { item: [item('a1', 'boolean')] }),
    item('g', 'group', { item: [item('g1', 'boolean', { required: true })] }),
  ];
  const group = { linkId: 'g', item: [answered('g1', YES)] };

  test.each([
    ['that fit', [answered('a', { ...YES, item: [answered('a1', NO)] }), group], []],
    ['without an optional group', [answered('a', YES)], []],
    ['with an unknown linkId', [answered('b', YES)], ['response-item .item[0]']],
    ['outside their group', [answered('g1', YES)], ['response-item .item[0]']],
    ['out of order', [group, answered('a', YES)], ['response-item .item[1]']],
    ['with two answers', [answered('a', YES, NO)], ['response-item .item[0].answer[1]']],
    ['with a group twice', [group, group], ['response-item .item[1]']],
    ['with an answered group', [{ ...group, answer: [YES] }], ['response-item .item[0].answer[0]']],
    [
      'beside an answer',
      [{ linkId: 'a', item: [answered('a1', NO)] }],
      ['response-item .item[0].item[0]'],
    ],
    ['without a required one', [{ linkId: 'g' }], ['response-required .item[0]']],
  ])('%s', async (_, answers, expected) => {
    expect(await faults(items, answers)).toEqual(expected);
  });

  test('may be missing while it is in progress', async () => {
    const findings = await respond(items, [{ linkId: 'g' }], { status: 'in-progress' });
    expect([errors(findings), short(warnings(findings))]).toEqual([
      [],
      ['response-required .item[0]'],
    ]);
  });

  test.each([
    ['minOccurs', 1, ['response-required .item[0]']],
    ['minOccurs', 2, []],
    ['maxOccurs', 2, []],
    ['maxOccurs', 3, ['response-item .item[0].answer[2]']],
  ])('with a %s of 2 and %i answers', async (name, count, expected) => {
    const limit = extended(`questionnaire-${name}`, { valueInteger: 2 });
    const answers = [answered('a', ...Array(count).fill(YES))];
    expect(await faults([item('a', 'boolean', { repeats: true, ...limit })], answers)).toEqual(
      expected,
    );
  });

  test('are not checked without the Questionnaire, and that is said', async () => {
    const response = { resourceType: 'QuestionnaireResponse', questionnaire: url };
    expect(short(notes(await withRules(response)))).toEqual([
      'questionnaire-not-found .questionnaire',
    ]);
  });

  describe('with conditions', () => {
    const asking = (rest) => [
      item('visit', 'group', {
        repeats: true,
        item: [item('age', 'integer'), item('drives', 'boolean', { required: true, ...rest })],
      }),
    ];
    const ifAge = (operator, answerInteger) => ({ question: 'age', operator, answerInteger });
    const visit = (valueInteger, ...more) => ({
      linkId: 'visit',
      item: [answered('age', { valueInteger }), ...more],
    });
    const drives = answered('drives', YES);

    test('follow the answers of their own repetition', async () => {
      const visits = [visit(30, drives), visit(5), visit(5, drives), visit(30)];
      expect(await faults(asking({ enableWhen: [ifAge('>=', 18)] }), visits)).toEqual([
        'response-disabled .item[2].item[1]',
        'response-required .item[3]',
      ]);
    });

    test.each([
      ['any', []],
      ['all', ['response-disabled .item[0].item[1]']],
    ])('of which %s must hold', async (enableBehavior, expected) => {
      const items = asking({ enableBehavior, enableWhen: [ifAge('=', 30), ifAge('!=', 30)] });
      expect(await faults(items, [visit(30, drives)])).toEqual(expected);
    });

    test('in an expression are neither required nor refused', async () => {
      const items = asking(extended('enableWhenExpression', { valueExpression: {} }, SDC));
      expect(await faults(items, [visit(5), visit(5, drives)])).toEqual([]);
    });

    test('are checked in time in 10,000 repetitions', async () => {
      const visits = Array.from({ length: 10_000 }, () => visit(30, drives));
      expect(await respond(asking({ enableWhen: [ifAge('>', 17)] }), visits)).toEqual([]);
    });
  });
});

describe('an answer', () => {
  const coding = (code) => ({ valueCoding: { system: `${OWN}drinks`, code } });
  const amount = (value, code) => ({ valueQuantity: { value, system: UCUM, code } });
  const file = (contentType, data) => ({ valueAttachment: { contentType, data } });
  const to = (reference) => ({ valueReference: { reference } });
  const tea = { answerOption: [coding('tea')] };
  const contained = [
    {
      resourceType: 'ValueSet',
      id: 'hot',
      compose: { include: [{ system: `${OWN}drinks`, concept: [{ code: 'tea' }] }] },
    },
  ];

  test.each([
    ['date', {}, { valueDate: '2024' }, { valueString: '2024' }],
    ['choice', tea, coding('tea'), coding('milk')],
    ['choice', tea, coding('tea'), { valueString: 'tea' }],
    ['open-choice', tea, { valueString: 'milk' }, coding('milk')],
    ['choice', { answerValueSet: '#hot' }, coding('tea'), coding('milk')],
    [
      'integer',
      extended('minValue', { valueInteger: 2 }),
      { valueInteger: 2 },
      { valueInteger: 1 },
    ],
    [
      'date',
      extended('maxValue', { valueDate: '2024-06' }),
      { valueDate: '2024-06-30' },
      { valueDate: '2024-07-01' },
    ],
    ['string', { maxLength: 2 }, { valueString: '🙂🙂' }, { valueString: 'abc' }],
    [
      'string',
      extended('minLength', { valueInteger: 2 }),
      { valueString: 'ab' },
      { valueString: 'a' },
    ],
    [
      'string',
      extended('regex', { valueString: '\\d+' }),
      { valueString: '12' },
      { valueString: '12a' },
    ],
    [
      'decimal',
      extended('maxDecimalPlaces', { valueInteger: 1 }),
      { valueDecimal: 120.5 },
      { valueDecimal: 1e-7 },
    ],
    [
      'quantity',
      extended('maxQuantity', amount(1, 'kg'), SDC),
      amount(900, 'g'),
      amount(1100, 'g'),
    ],
    ['quantity', extended('maxQuantity', amount(1, 'kg'), SDC), amount(1, 'kg'), amount(1, 'm')],
    [
      'quantity',
      extended('questionnaire-unitOption', { valueCoding: { system: UCUM, code: 'g' } }),
      amount(1, 'g'),
      amount(1, 'kg'),
    ],
    [
      'attachment',
      extended('mimeType', { valueCode: 'image/*' }),
      file('image/png'),
      file('text/plain'),
    ],
    [
      'attachment',
      extended('maxSize', { valueDecimal: 2 }),
      file('a/b', 'YWI='),
      file('a/b', 'YWJj'),
    ],
    [
      'reference',
      extended('questionnaire-referenceResource', { valueCode: 'Patient' }),
      to('Patient/1'),
      to('Group/1'),
    ],
  ])('of type %s with %j', async (type, rest, right, wrong) => {
    const check = (answer) =>
      faults([item('a', type, rest)], [answered('a', answer)], { contained });
    expect(await check(right)).toEqual([]);
    expect(await check(wrong)).toEqual([
      `response-answer .item[0].answer[0].${Object.keys(wrong)[0]}`,
    ]);
  });

  test('may be outside the options if the answerConstraint says so', async () => {
    const items = [item('a', 'coding', { ...tea, answerConstraint: 'optionsOrType' })];
    expect(await faults(items, [answered('a', coding('milk'))], { fhir: 'r5' })).toEqual([]);
  });

  test('that is exclusive stands alone', async () => {
    const none = {
      ...coding('none'),
      ...extended('questionnaire-optionExclusive', { valueBoolean: true }),
    };
    const items = [item('a', 'choice', { repeats: true, answerOption: [coding('tea'), none] })];
    expect(await faults(items, [answered('a', coding('none'))])).toEqual([]);
    expect(await faults(items, [answered('a', coding('tea'), coding('none'))])).toEqual([
      'response-answer .item[0].answer[1].valueCoding',
    ]);
  });

  test('is not refused by a value set that is not held', async () => {
    const items = [item('a', 'choice', { answerValueSet: `${OWN}absent` })];
    const findings = await respond(items, [answered('a', coding('tea'))]);
    expect(findings.map(({ severity, rule }) => `${severity} ${rule}`).sort()).toEqual([
      'information binding-not-checked',
      'information code-not-checked',
    ]);
  });
});
