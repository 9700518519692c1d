import { checkBaseSpec } from '../../src/core/validation/validate.js';
import {
  against,
  check,
  errors,
  example,
  exampleNames,
  HL7,
  OWN,
  RELEASES,
} from '../../src/core/validation/validation.fixtures.js';

const TYPES = ['Library', 'Evidence', 'MessageDefinition', 'TestScript'];
const examples = RELEASES.flatMap((fhir) =>
  TYPES.flatMap((type) => exampleNames(fhir, type)).map((name) => [fhir, name]),
);

describe("HL7's examples of the four kinds", () => {
  test('there are 101', () => {
    expect(examples).toHaveLength(101);
  });

  test.each(examples)('%s %s has no error, and no rule goes unchecked', async (fhir, name) => {
    const resource = example(fhir, name);
    const findings = [...checkBaseSpec(resource, fhir), ...(await check(resource, { fhir }))];
    expect(errors(findings)).toEqual([]);
    expect(findings.filter(({ message }) => /^Rule .* not checked/.test(message))).toEqual([]);
  });
});

test.each([
  ['r4', 'ActivityDefinition-blood-tubes-supply', 'txt-2 ActivityDefinition.text.div'],
  ['r4', 'DeviceMetric-example', 'reference-target DeviceMetric.parent'],
  ['r4b', 'CodeSystem-therapy-relationship-type', 'csd-1 CodeSystem.concept[5]'],
  ['r4b', 'Questionnaire-qs1', 'que-2 Questionnaire'],
  ['r5', 'Medication-med0301', 'ele-1 Medication.identifier[0]'],
])("HL7's %s %s truly breaks %s", (fhir, name, error) => {
  expect(errors(checkBaseSpec(example(fhir, name), fhir))).toEqual([error]);
});

describe.each(RELEASES)("%s's blood pressure profile", (fhir) => {
  const { snapshot, differential, ...definition } = example(fhir, 'StructureDefinition-bp');
  const stored = [{ ...definition, url: `${OWN}bp` }];
  const forms = {
    'as it ships': [`${HL7}bp`, []],
    'stored with only a snapshot': [`${OWN}bp`, stored.map((it) => ({ ...it, snapshot }))],
    'stored with only a differential': [`${OWN}bp`, stored.map((it) => ({ ...it, differential }))],
  };

  test.each(Object.keys(forms))('%s, passes the example and catches damage', async (form) => {
    const [canonical, stored] = forms[form];
    const { meta, ...reading } = example(fhir, 'Observation-blood-pressure');
    const options = { fhir, stored, profiles: [canonical] };
    expect(await check(reading, options)).toEqual([]);

    const { effectiveDateTime: start, ...undated } = reading;
    expect(await check({ ...undated, effectivePeriod: { start } }, options)).toEqual([]);

    reading.component[0].valueQuantity.code = 'kg';
    reading.component[1].code = { text: 'Lower' };
    delete reading.subject;
    expect(errors(await check(reading, options)).sort()).toEqual([
      'cardinality Observation.subject',
      'fixed Observation.component[0].valueQuantity.code',
      'slice-cardinality Observation.component',
    ]);
  });
});

test("a snapshot does not repeat the base spec's findings", async () => {
  const shareable = { ...example('r4', 'StructureDefinition-shareablelibrary'), url: `${OWN}s` };
  const { type, ...damaged } = {
    ...example('r4', 'Library-library-fhir-helpers'),
    url: `${OWN}Library/helpers`,
    name: 'lower case',
    publisher: 'Example',
    status: 'final',
  };
  expect(errors(checkBaseSpec(damaged, 'r4'))).toEqual([
    'cardinality Library.type',
    'binding Library.status',
  ]);
  expect(await against(damaged, shareable)).toEqual([]);
});
