import fc from 'fast-check';
import { checkBaseSpec } from '../../src/core/validation/validate.js';
import {
  against,
  check,
  example,
  library,
  OWN,
  profile,
  warnings,
  withRules,
} from '../../src/core/validation/validation.fixtures.js';

function placesIn(value, path = []) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key) => [
    [...path, key],
    ...placesIn(value[key], [...path, key]),
  ]);
}

const oddValue = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.constantFrom(undefined, '', '#', '__proto__', 'constructor', 'a.b:c/d', '*', [], {}, [null]),
);

/** Copies of a resource with a few of its values replaced. */
function damaged(resource) {
  const places = placesIn(resource).filter(([key]) => key !== 'resourceType');
  const change = fc.tuple(fc.constantFrom(...places), oddValue);
  return fc.array(change, { minLength: 1, maxLength: 4 }).map((changes) => {
    const copy = JSON.parse(JSON.stringify(resource));
    for (const [path, value] of changes) {
      const holder = path.slice(0, -1).reduce((object, key) => object?.[key], copy);
      if (holder?.constructor === Object) holder[path.at(-1)] = value;
    }
    return copy;
  });
}

const SEED = -1474605071;

function expectWellFormed(findings) {
  for (const { ofProfile, ...finding } of findings) {
    expect([undefined, true]).toContain(ofProfile);
    expect(finding).toEqual({
      severity: expect.stringMatching(/^(error|warning|information)$/),
      code: expect.any(String),
      rule: expect.any(String),
      path: expect.any(String),
      message: expect.stringMatching(/[.!?]$/),
    });
  }
}

const reading = example('r4', 'Observation-blood-pressure');

test('a damaged resource gives findings, never an exception', async () => {
  const resources = [reading, example('r4', 'Observation-10minute-apgar-score')];
  await fc.assert(
    fc.asyncProperty(fc.oneof(...resources.map(damaged)), async (resource) => {
      expectWellFormed([...checkBaseSpec(resource, 'r4'), ...(await check(resource))]);
    }),
    { seed: SEED, numRuns: 400 },
  );
});

test('a damaged profile gives findings, never an exception', async () => {
  const url = `${OWN}p`;
  const profiles = ['bp', 'vitalsigns'].map((name) => {
    const { type, baseDefinition, differential } = example('r4', `StructureDefinition-${name}`);
    return damaged({ resourceType: 'StructureDefinition', type, baseDefinition, differential });
  });
  await fc.assert(
    fc.asyncProperty(fc.oneof(...profiles), async (stored) => {
      expectWellFormed(await against(reading, { ...stored, url }));
    }),
    { seed: SEED, numRuns: 400 },
  );
});

test.each([
  ['r4', 'ValueSet-example-intensional'],
  ['r4', 'ValueSet-v3-ActEncounterCode'],
  ['r5', 'CodeSystem-example-supplement'],
  ['r5', 'CodeSystem-concept-map-relationship'],
  ['r5', 'ConceptMap-101'],
  ['r4', 'Questionnaire-bb'],
  ['r4', 'QuestionnaireResponse-bb'],
  ['r4', 'StructureDefinition-bp'],
  ['r4', 'StructureDefinition-patient-nationality'],
  ['r4', 'SearchParameter-example'],
  ['r4', 'OperationDefinition-example'],
  ['r4', 'CapabilityStatement-example'],
  ['r4', 'ImplementationGuide-example'],
  ['r5', 'StructureMap-example'],
  ['r4', 'Bundle-father'],
])('the rules give findings for a damaged %s %s, never an exception', async (fhir, name) => {
  const form = { ...example('r4', 'Questionnaire-bb'), url: `${OWN}form` };
  const whole = { ...example(fhir, name), text: undefined, snapshot: undefined };
  if (whole.resourceType === 'QuestionnaireResponse') whole.questionnaire = form.url;
  await fc.assert(
    fc.asyncProperty(damaged(whole), async (resource) => {
      expectWellFormed(await withRules(resource, { fhir, stored: [resource, form] }));
    }),
    { seed: SEED, numRuns: 100 },
  );
});

test('a profile that asks for too much work is cut short with a warning', async () => {
  const slices = Array.from({ length: 5000 }, (_, index) => [
    `Library.author:s${index}.name`,
    { fixedString: `${index}` },
  ]);
  const sliced = profile('p', 'Library', {
    'Library.author': { slicing: { discriminator: [{ type: 'value', path: 'name' }] } },
    ...Object.fromEntries(slices),
  });
  const author = Array.from({ length: 2000 }, () => ({ name: 'a' }));
  expect(warnings(await against(library({ author }), sliced))).toEqual([
    'profile-incomplete Library',
  ]);
});

test('an endless chain of ancestors ends with a warning', async () => {
  const find = async (_, url) => profile('p', 'Library', {}, { url, baseDefinition: `${url}x` });
  expect(warnings(await check(library(), { source: { find }, profiles: [OWN] }))).toEqual([
    'profile-incomplete Library',
  ]);
});

test('a resource with no profile and no unknown extension asks the repository nothing', async () => {
  const find = jest.fn();
  await check(example('r4', 'Library-example'), { source: { find } });
  expect(find).not.toHaveBeenCalled();
});
