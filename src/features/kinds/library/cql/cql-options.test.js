import {
  cqlOptionsInFile,
  cqlOptionsOf,
  DEFAULT_CQL_OPTIONS,
  faultsOfCqlOptions,
  withCqlOptions,
  withoutCqlOptions,
} from './cql-options.js';

const BARE = { resourceType: 'Library', name: 'Plain' };
const option = (valueString) => ({ name: 'option', valueString });
const declaring = (parameter, name = 'cqf-cqlOptions') => ({
  ...BARE,
  contained: [{ resourceType: 'Parameters', id: 'o', parameter }],
  extension: [{ url: `http://example.org/${name}`, valueReference: { reference: '#o' } }],
});

test('a Library that declares nothing, or points to nothing, has the defaults', () => {
  expect(cqlOptionsOf(BARE)).toEqual(DEFAULT_CQL_OPTIONS);
  expect(cqlOptionsOf({ ...declaring([]), contained: undefined })).toEqual(DEFAULT_CQL_OPTIONS);
});

test.each(['cqf-cqlOptions', 'cqfm-cqlOptions', 'crmi-cqlOptions'])('%s is read', (name) => {
  const parameter = [
    option('RequireFromKeyword'),
    { name: 'signatureLevel', valueCode: 'All' },
    { name: 'compatibilityLevel', valueDecimal: 1.4 },
    { name: 'errorLevel', valueString: 'error' },
    { name: 'validateUnits', valueBoolean: false },
  ];
  expect(cqlOptionsOf(declaring(parameter, name))).toStrictEqual({
    options: ['RequireFromKeyword'],
    signatureLevel: 'All',
    compatibilityLevel: '1.4',
    errorLevel: 'Error',
    validateUnits: false,
  });
});

test('order, repeats, spelling and what does not affect compiling make no difference', () => {
  const parameter = [
    { name: 'translatorVersion', valueString: '3.9.0' },
    option('DisableListPromotion'),
    option('EnableLocators'),
    option('DisableListPromotion'),
    { name: 'disableListDemotion', valueBoolean: true },
    { name: 'disableListTraversal', valueBoolean: false },
    { name: 'analyzeDataRequirements', valueBoolean: true },
  ];
  expect(cqlOptionsOf(declaring(parameter))).toStrictEqual(DEFAULT_CQL_OPTIONS);
  expect(faultsOfCqlOptions(declaring(parameter))).toEqual([]);
});

test('an unknown value in a Library is passed over, and named', () => {
  const library = declaring([{ name: 'signatureLevel', valueString: 'Most' }]);
  expect(cqlOptionsOf(library).signatureLevel).toBe('Overloads');
  expect(faultsOfCqlOptions(library)).toEqual([expect.stringContaining('signatureLevel "Most"')]);
});

test('a file is read as a Library is', () => {
  const options = ['EnableAnnotations', 'DisableListPromotion', 'DisableListDemotion'];
  expect(cqlOptionsInFile({ options, formats: ['XML'], errorLevel: null })).toStrictEqual(
    DEFAULT_CQL_OPTIONS,
  );
  expect(cqlOptionsInFile({ signatureLevel: 'None' })).toMatchObject({
    options: [],
    signatureLevel: 'None',
  });
});

test.each([
  [[], 'must be an object'],
  [{ options: 'EnableLocators' }, 'a list of options'],
  [{ options: ['EnableMagic'] }, 'no option "EnableMagic". Use one of DisableListDemotion'],
  [{ compatibilityLevel: '9' }, 'no compatibilityLevel "9". Use one of 1.3, 1.4, 1.5.'],
  [{ validateUnits: 'perhaps' }, 'no validateUnits "perhaps"'],
])('the file %j is refused', (json, message) => {
  expect(() => cqlOptionsInFile(json)).toThrow(message);
});

test('options are written only where they change the meaning, and can be taken out again', () => {
  expect(withCqlOptions(BARE, cqlOptionsOf(BARE))).toBe(BARE);
  expect(withoutCqlOptions(BARE)).toBe(BARE);

  const wanted = { ...DEFAULT_CQL_OPTIONS, options: [], validateUnits: false };
  const own = {
    ...BARE,
    contained: [{ resourceType: 'Device', id: 'options' }],
    extension: [{ url: 'http://example.org/other', valueString: 'kept' }],
  };
  for (const [library, bare] of [
    [own, own],
    [declaring([option('RequireFromKeyword')], 'cqfm-cqlOptions'), BARE],
  ]) {
    const written = withCqlOptions(library, wanted);
    expect(cqlOptionsOf(written)).toStrictEqual(wanted);
    expect(withoutCqlOptions(written)).toStrictEqual(bare);
  }
});
