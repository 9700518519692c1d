import { checkBaseSpec, modelInfoProfileFor, shareableProfileOf } from '../validate.js';
import {
  check,
  errors,
  example,
  HL7,
  library,
  observation,
  OWN,
  profile,
  RELEASES,
  warnings,
} from '../validation.fixtures.js';

const METADATA = {
  url: `${OWN}a`,
  version: '1.0.0',
  name: 'Example',
  title: 'Example',
  experimental: false,
  publisher: 'Example',
  description: 'An example.',
};
const typed = (code) => ({
  coding: [{ system: 'http://terminology.hl7.org/CodeSystem/library-type', code }],
});
const modelInfo = (code, elements) =>
  library({
    ...METADATA,
    type: typed(code),
    content: [{ contentType: 'application/xml', data: 'YQ==' }],
    ...elements,
  });

describe.each(RELEASES)('in %s', (fhir) => {
  const against = (name, resource) => check(resource, { fhir, profiles: [HL7 + name] });

  test('a shareable Library has a version and a description', async () => {
    expect(shareableProfileOf('Library', fhir)).toBe(`${HL7}shareablelibrary`);
    expect(await against('shareablelibrary', library(METADATA))).toEqual([]);
    const { version, description, ...rest } = METADATA;
    expect(errors(await against('shareablelibrary', library(rest)))).toEqual([
      'cardinality Library.version',
      'cardinality Library.description',
    ]);
  });

  test('a shareable TestScript has a publisher', async () => {
    const script = { ...example(fhir, 'TestScript-testscript-example'), ...METADATA };
    expect(await against('shareabletestscript', script)).toEqual([]);
    delete script.publisher;
    expect(errors(await against('shareabletestscript', script))).toEqual([
      'cardinality TestScript.publisher',
    ]);
  });

  test.each(['model-definition', 'model-information'])(
    'a ModelInfo Library typed %s holds its document',
    async (code) => {
      expect(modelInfoProfileFor(modelInfo(code), fhir)).toBe(`${HL7}modelinfolibrary`);
      expect(await against('modelinfolibrary', modelInfo(code))).toEqual([]);
      const content = ['text/plain', 'application/json'].map((contentType) => ({ contentType }));
      expect(errors(await against('modelinfolibrary', modelInfo(code, { content })))).toEqual([
        'cardinality Library.content[1].data',
      ]);
    },
  );

  test('a logic Library is no ModelInfo Library', async () => {
    expect(modelInfoProfileFor(modelInfo('logic-library'), fhir)).toBeUndefined();
    expect(errors(await against('modelinfolibrary', modelInfo('logic-library')))).toEqual([
      'binding Library.type',
    ]);
  });

  const extension = (name, content) => [{ url: HL7 + name, ...content }];
  const onLibrary = (extension) => library({ extension });
  const onObservation = (extension) => observation({ extension });
  const onQuantity = (extension) => observation({ valueQuantity: { value: 1, extension } });
  const onIssue = (extension) => ({
    resourceType: 'OperationOutcome',
    issue: [{ severity: 'error', code: 'conflict', extension }],
  });
  const comment = (type, ...parts) => ({ extension: [{ url: 'type', valueCode: type }, ...parts] });
  const text = { url: 'text', valueMarkdown: 'Please check.' };
  const refer = (reference) => ({ valueReference: { reference } });

  test.each([
    ['artifact-name', onLibrary, { valueString: 'A' }, { valueCode: 'A' }, 'type', 'valueCode'],
    [
      'artifact-versionAlgorithm',
      onLibrary,
      { valueCoding: { system: 'http://hl7.org/fhir/version-algorithm', code: 'semver' } },
      { valueCode: 'semver' },
      'type',
      'valueCode',
    ],
    [
      'cqf-artifactComment',
      onLibrary,
      comment('review', text),
      comment('review'),
      'slice-cardinality',
      'extension',
    ],
    [
      'cqf-artifactComment',
      onLibrary,
      comment('guidance', text, { url: 'user', valueString: 'ann' }),
      comment('rant', text),
      'binding',
      'extension[0].valueCode',
    ],
    [
      'extension-quantity-translation',
      onQuantity,
      { valueQuantity: { value: 2 } },
      { valueString: '2' },
      'type',
      'valueString',
    ],
    [
      'event-statusReason',
      onObservation,
      { valueCodeableConcept: { text: 'Lost' } },
      { valueString: 'Lost' },
      'type',
      'valueString',
    ],
    [
      'event-reasonReference',
      onObservation,
      refer('Condition/1'),
      refer('Patient/1'),
      'reference-target',
      'valueReference',
    ],
    [
      'operationoutcome-detectedIssue',
      onIssue,
      refer('DetectedIssue/1'),
      refer('Patient/1'),
      'reference-target',
      'valueReference',
    ],
  ])('the extension %s follows its definition (%#)', (name, on, good, bad, rule, element) => {
    expect(checkBaseSpec(on(extension(name, good)), fhir)).toEqual([]);
    const found = errors(checkBaseSpec(on(extension(name, bad)), fhir));
    expect(found.map((it) => it.replace(/ .*?\.extension\[0\]\./, ' '))).toEqual([
      `${rule} ${element}`,
    ]);
  });

  test.each([
    ['event-statusReason', { valueCodeableConcept: { text: 'Lost' } }],
    ['event-reasonReference', refer('Condition/1')],
    ['operationoutcome-detectedIssue', refer('DetectedIssue/1')],
    ['extension-quantity-translation', { valueQuantity: { value: 2 } }],
  ])('%s outside its context is a warning', (name, content) => {
    const findings = checkBaseSpec(onLibrary(extension(name, content)), fhir);
    expect(errors(findings)).toEqual([]);
    expect(warnings(findings)).toEqual(['extension-context Library.extension[0]']);
  });

  test('an extension that is repeated or made a modifier against its definition is a warning', () => {
    const [name] = extension('artifact-name', { valueString: 'A' });
    expect(warnings(checkBaseSpec(onLibrary([name, name]), fhir))).toEqual([
      'extension-repeats Library.extension',
    ]);
    expect(warnings(checkBaseSpec(library({ modifierExtension: [name] }), fhir))).toEqual([
      'extension-modifier Library.modifierExtension[0]',
    ]);
  });

  test('a part that a complex extension does not define is a warning', () => {
    const content = comment('review', text, { url: 'author', valueString: 'ann' });
    const findings = checkBaseSpec(onLibrary(extension('cqf-artifactComment', content)), fhir);
    expect(warnings(findings)).toEqual(['extension-part Library.extension[0].extension[2]']);
  });

  test('an unknown extension is no finding', async () => {
    const resource = onLibrary(extension('no-such-extension', { valueString: 'a' }));
    expect([...checkBaseSpec(resource, fhir), ...(await check(resource, { fhir }))]).toEqual([]);
  });
});

test('only a FHIR release that publishes a shareable profile for a type has one', () => {
  expect(RELEASES.map((fhir) => shareableProfileOf('TestScript', fhir))).toEqual([
    undefined,
    undefined,
    `${HL7}shareabletestscript`,
  ]);
  expect(shareableProfileOf('Evidence', 'r5')).toBeUndefined();
  expect(shareableProfileOf('constructor', 'r5')).toBeUndefined();
});

test('an R5 ModelInfo Library may follow the ballot or the published profile', async () => {
  const without = async (...names) => {
    const resource = modelInfo('model-definition');
    for (const name of names) delete resource[name];
    return errors(await check(resource, { fhir: 'r5', profiles: [`${HL7}modelinfolibrary`] }));
  };
  expect(await without('title')).toEqual([]);
  expect(await without('publisher')).toEqual([]);
  expect(await without('title', 'publisher')).toEqual(['cardinality Library.title']);
});

test("a stored definition cannot replace one of HL7's", async () => {
  const lax = profile('lax', 'Library', {}, { url: `${HL7}shareablelibrary` });
  const findings = await check(library(), { stored: [lax], profiles: [lax.url] });
  expect(errors(findings)).toContain('cardinality Library.version');
});
