import { readFileSync } from 'node:fs';
import { ExactNumber } from '../json.js';
import { applyFhirPathPatch } from './fhirpath-patch.js';
import { TimeBudget } from '../sandbox/sandbox.js';
import { parseXml } from '../xml/parse.js';
import { describeWithShared, inShared } from '../../../test/support/shared.js';

const PART_TYPES = { type: 'valueCode', path: 'valueString', name: 'valueString' };

const parametersOf = (operations) => ({
  resourceType: 'Parameters',
  parameter: operations.map((operation) => ({
    name: 'operation',
    part: Object.entries(operation).map(([name, value]) =>
      name === 'value' ? { name, ...value } : { name, [PART_TYPES[name] ?? 'valueInteger']: value },
    ),
  })),
});

// Generous, so that a busy machine does not fail a test.
const ampleTime = () => new TimeBudget(30_000);
const patchIn = (fhir, resource, ...operations) =>
  applyFhirPathPatch(resource, parametersOf(operations), fhir, ampleTime());
const patch = (...args) => patchIn('r4', ...args);
const patient = (members) => ({ resourceType: 'Patient', ...members });
const NOTE = { url: 'urn:note', valueString: 'n' };
const NOTE_AS_PARTS = {
  part: [
    { name: 'url', valueUri: 'urn:note' },
    { name: 'value', valueString: 'n' },
  ],
};

describe('FHIRPath Patch', () => {
  test('a choice takes the name of the type that it is given', async () => {
    const add = { type: 'add', path: 'Patient', name: 'deceased', value: { valueBoolean: true } };
    const added = await patch(patient(), add);
    expect(added).toEqual(patient({ deceasedBoolean: true }));
    const replace = { type: 'replace', path: 'Patient.deceased', value: { valueDateTime: '2020' } };
    expect(await patch(added, replace)).toEqual(patient({ deceasedDateTime: '2020' }));
    expect(added).toEqual(patient({ deceasedBoolean: true }));
  });

  test('a primitive can be given an extension, and lose it again', async () => {
    const plain = patient({ name: [{ given: ['A', 'B'] }] });
    const path = 'Patient.name.given[1]';
    const extended = await patch(plain, {
      type: 'add',
      path,
      name: 'extension',
      value: NOTE_AS_PARTS,
    });
    expect(extended.name).toEqual([{ given: ['A', 'B'], _given: [null, { extension: [NOTE] }] }]);
    expect(
      await patch(extended, { type: 'delete', path: `${path}.extension('urn:note')` }),
    ).toEqual(plain);
  });

  test.each([
    [
      { type: 'move', source: 1, destination: 0 },
      { given: ['B', 'A'], _given: [{ id: 'b' }, null] },
    ],
    [
      { type: 'insert', index: 2, value: { valueString: 'C', _valueString: { id: 'c' } } },
      { given: ['A', 'B', 'C'], _given: [null, { id: 'b' }, { id: 'c' }] },
    ],
    [
      { type: 'delete', path: 'name.given[0]' },
      { given: ['B'], _given: [{ id: 'b' }] },
    ],
    [
      { type: 'replace', path: 'name.given[1]', value: { valueString: 'C' } },
      { given: ['A', 'C'] },
    ],
  ])("a primitive's id and extensions go with it in %j", async (operation, name) => {
    const before = patient({ name: [{ given: ['A', 'B'], _given: [null, { id: 'b' }] }] });
    expect((await patch(before, { path: 'name.given', ...operation })).name).toEqual([name]);
  });

  test('decimals keep their digits, and compare by value in a path', async () => {
    const decimal = (digits) => ({ url: 'u', valueDecimal: new ExactNumber(digits) });
    const patched = await patch(patient({ extension: [decimal('0.700'), decimal('2.0')] }), {
      type: 'replace',
      path: 'Patient.extension.where(value > 1).value',
      value: { valueDecimal: new ExactNumber('3.10') },
    });
    expect(patched.extension).toEqual([decimal('0.700'), decimal('3.10')]);
  });

  test('a resource can be contained, and reached by its reference', async () => {
    const resource = { resourceType: 'Organization', id: 'o' };
    const patched = await patch(
      patient({ managingOrganization: { reference: '#o' } }),
      { type: 'add', path: 'Patient', name: 'contained', value: { resource } },
      {
        type: 'add',
        path: 'managingOrganization.resolve()',
        name: 'name',
        value: { valueString: 'O' },
      },
    );
    expect(patched.contained).toEqual([{ ...resource, name: 'O' }]);
  });

  test.each(['r4b', 'r5'])("paths follow %s's own definitions", async (fhir) => {
    const evidence = {
      resourceType: 'Evidence',
      citeAsMarkdown: 'a',
      certainty: [{ subcomponent: [{ note: [{ authorString: 'a', text: 't' }] }] }],
    };
    const patched = await patchIn(
      fhir,
      evidence,
      { type: 'delete', path: 'Evidence.citeAs.ofType(markdown)' },
      { type: 'delete', path: 'Evidence.certainty.subcomponent.note.author' },
    );
    expect(patched).toEqual({
      resourceType: 'Evidence',
      certainty: [{ subcomponent: [{ note: [{ text: 't' }] }] }],
    });
  });

  test('deleting what is not there changes nothing', async () => {
    expect(await patch(patient(), { type: 'delete', path: 'Patient.name' })).toEqual(patient());
  });

  const value = { valueString: 'x' };
  test.each([
    ['bad-request', { type: 'upsert', path: 'Patient' }, /type must be/],
    ['bad-request', { type: 'replace', path: 'gender' }, /"value" is missing/],
    ['bad-request', { type: 'delete', path: 'name', index: 0 }, /"index" is one too many/],
    ['bad-request', { type: 'replace', path: 'gender', value: {} }, /exactly one of/],
    ['bad-request', { type: 'insert', path: 'name', index: -1, value }, /0 or more/],
    ['bad-request', { type: 'delete', path: 'name.where(' }, /not FHIRPath/],
    ['invalid', { type: 'delete', path: 'name.nothing()' }, /cannot be evaluated/],
    ['invalid', { type: 'delete', path: 'link.other.resolve().id' }, /only contained/],
    ['invalid', { type: 'delete', path: 'name' }, /selects 2 elements/],
    ['invalid', { type: 'delete', path: 'Patient' }, /whole resource/],
    ['invalid', { type: 'delete', path: '1 + 1' }, /no element of the resource/],
    ['invalid', { type: 'delete', path: 'Patient.constructor' }, /no element/],
    ['invalid', { type: 'replace', path: 'birthDate', value }, /nothing at/],
    ['invalid', { type: 'replace', path: 'name[0]', value }, /takes HumanName/],
    ['invalid', { type: 'add', path: 'Patient', name: 'gender', value }, /there already/],
    ['invalid', { type: 'add', path: 'Patient', name: '__proto__', value }, /no element/],
    ['invalid', { type: 'insert', path: 'name[0].given', index: 2, value }, /from 0 to 1/],
    ['invalid', { type: 'insert', path: 'gender', index: 0, value }, /whole list/],
    ['invalid', { type: 'move', path: 'name.given', source: 0, destination: 1 }, /whole list/],
    ['invalid', { type: 'move', path: 'name', source: 0, destination: 2 }, /from 0 to 1/],
  ])('a refusal (%s) names the operation %j and its fault', async (kind, operation, fault) => {
    const resource = patient({
      gender: 'other',
      name: [{ given: ['A'] }, { given: ['B'] }],
      link: [{ other: { reference: 'Patient/2' } }],
    });
    const refusal = await patch(resource, { type: 'delete', path: 'active' }, operation).catch(
      (error) => error,
    );
    expect(refusal).toMatchObject({ kind, message: expect.stringMatching(/at index 1: /) });
    expect(refusal.message).toMatch(fault);
  });

  test('a path that takes too long is stopped', async () => {
    const path = `name${'.where(%resource.name'.repeat(8)}${'.exists())'.repeat(8)}`;
    const resource = patient({ name: Array(20).fill({ text: 'a' }) });
    const parameters = parametersOf([{ type: 'delete', path }]);
    await expect(
      applyFhirPathPatch(resource, parameters, 'r4', new TimeBudget(200)),
    ).rejects.toMatchObject({
      kind: 'too-large',
      message: expect.stringContaining('200 ms'),
    });
  });
});

describeWithShared("HL7's FHIRPath Patch cases", () => {
  const file = readFileSync(inShared('corpus', 'patch', 'fhir-patch-tests.xml'), 'utf8');
  const cases = [...file.matchAll(/<case name="([^"]*)".*?<\/case>/gs)].map(([xml, name]) => [
    name,
    xml,
  ]);

  function resourceIn(xml, section) {
    const content = new RegExp(`<${section}>(.*)</${section}>`, 's').exec(xml)[1];
    // A narrative keeps its spelling, and one case spells a quotation mark in two ways.
    const respelled = content.replace(/<div .*<\/div>/s, (div) => div.replaceAll('&quot;', '"'));
    return parseXml(respelled, 'r4', { maxDepth: 128 });
  }

  test('every case is found', () => {
    expect(cases).toHaveLength(file.split('<case ').length - 1);
  });

  test.each(cases)('%s', async (_, xml) => {
    const patched = applyFhirPathPatch(
      resourceIn(xml, 'input'),
      resourceIn(xml, 'diff'),
      'r4',
      ampleTime(),
    );
    if (xml.includes('<error ')) await expect(patched).rejects.toMatchObject({ kind: 'invalid' });
    else expect(await patched).toEqual(resourceIn(xml, 'output'));
  });
});
