import { HL7, OWN, RELEASES } from '../../validation.fixtures.js';
import {
  errorsOf,
  extensionDefinition,
  hl7Extension,
  only,
  resourceProfile,
} from './profile-rules.fixtures.js';

const context = (expression, type = 'element', rest) => ({
  context: [{ type, expression, ...rest }],
});
const patient = (elements) => ({ resourceType: 'Patient', ...elements });
const until = (valueCode) => ({
  extension: [
    hl7Extension('version-specific-use', { extension: [{ url: 'endFhirVersion', valueCode }] }),
  ],
});

describe('the definition of an extension', () => {
  test.each([
    [context('Patient.contact.name.given'), undefined],
    [context('SimpleQuantity'), undefined],
    [context('ActorDefinition'), undefined],
    [
      context('Patient.nickname'),
      'extension-definition: The context "Patient.nickname" is no element',
    ],
    [context('name.where(', 'fhirpath'), 'not valid FHIRPath'],
    [context('note', 'extension'), 'not the url of an extension'],
    [{ contextInvariant: ['active.isTrue()'] }, 'calls "isTrue"'],
    [{ contextInvariant: ['activ.exists()'] }, 'names "activ"'],
    [{ ...context('Patient.name'), contextInvariant: ['family.exists()'] }, undefined],
    [{ ...context('Element'), contextInvariant: ['family.exists()'] }, undefined],
    [{ url: `${OWN}other` }, 'must fix Extension.url to its own url'],
  ])('with %j: %s', async (rest, text) => {
    expect(await errorsOf(extensionDefinition('e', {}, rest))).toEqual(only(text));
  });

  test('it cannot require both a value and parts', async () => {
    const definition = extensionDefinition('e', {
      'extension:a': { min: 1 },
      'value[x]': { min: 1 },
    });
    expect(await errorsOf(definition)).toEqual(only('both a value and parts'));
  });

  test('nothing else has a context', async () => {
    const definition = resourceProfile('p', 'Patient', {}, context('Patient'));
    expect(await errorsOf(definition)).toEqual(only('Only an extension'));
  });
});

describe('a stored extension', () => {
  const use = { url: `${OWN}e`, valueString: 'a' };
  const onName = patient({ name: [{ use: 'official', extension: [use] }, { use: 'old' }] });

  test.each([
    [context('HumanName'), undefined],
    [context('Patient.name'), undefined],
    [context('Patient'), 'extension-context: The extension'],
    [context("Patient.name.where(use = 'official')", 'fhirpath'), undefined],
    [context("Patient.name.where(use = 'old')", 'fhirpath'), 'not for name'],
    [{ ...context('HumanName'), contextInvariant: ["use = 'official'"] }, undefined],
    [
      { ...context('HumanName'), contextInvariant: ['family.exists()'] },
      'only where "family.exists()"',
    ],
    [{ ...context('HumanName'), ...until('4.0') }, undefined],
    [{ ...context('HumanName'), ...until('3.0') }, 'is not for FHIR R4'],
    [context('HumanName', 'element', until('3.0')), 'has no context in FHIR R4'],
  ])('on a name, defined with %j: %s', async (rest, text) => {
    expect(await errorsOf(onName, [extensionDefinition('e', {}, rest)])).toEqual(only(text));
  });

  test.each([
    [{ extension: [use] }, undefined],
    [{ extension: [use, use] }, 'extension-repeats'],
    [{ modifierExtension: [use] }, 'extension-modifier'],
    [{ extension: [{ url: use.url, extension: [{ url: 'a', valueString: 'a' }] }] }, undefined],
    [
      { extension: [{ url: use.url, extension: [{ url: 'b', valueString: 'b' }] }] },
      'extension-part',
    ],
  ])('used as %j: %s', async (elements, text) => {
    const definition = extensionDefinition('e', {
      '': { max: '1' },
      'extension:a': {},
      'extension:a.url': { fixedUri: 'a' },
    });
    expect(await errorsOf(patient(elements), [definition])).toEqual(only(text));
  });
});

describe.each(RELEASES)('in %s', (fhir) => {
  const fromR5 = 'http://hl7.org/fhir/5.0/StructureDefinition/extension-';

  test.each([
    [`${OWN}unknown`, undefined],
    ['colour', 'extension-url: The extension colour needs an absolute url'],
    [`${OWN}unknown|1`, 'has a version in its url'],
    [`${HL7}Patient`, 'that url defines a Patient'],
    [`${fromR5}Observation.triggeredBy.type`, undefined],
    [`${fromR5}Observation.trigger`, 'has no element "Observation.trigger"'],
    [`${HL7}patient-mothersMaidenName`, undefined],
    [`${HL7}humanname-own-name`, 'is meant for HumanName.family'],
    // R4's core lacks it, so an edition that is not held may allow it here.
    [`${HL7}artifact-versionAlgorithm`, undefined],
  ])('an extension %s on a Patient: %s', async (url, text) => {
    const resource = patient({ extension: [{ url, valueString: 'a' }] });
    expect(await errorsOf(resource, [], fhir)).toEqual(only(text));
  });
});
