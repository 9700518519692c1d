import { RawJson } from './json.js';
import { checkStructure } from './structure-check.js';
import { subsetOf } from './subset.js';

const TAG = {
  system: 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue',
  code: 'SUBSETTED',
};
const EXTENSION = { url: 'urn:a', valueAttachment: { data: 'QQ==' } };
const LIBRARY = {
  resourceType: 'Library',
  id: 'a',
  meta: { versionId: '1', tag: [{ code: 'own' }] },
  text: { status: 'generated', div: '<div xmlns="http://www.w3.org/1999/xhtml">a</div>' },
  extension: [EXTENSION],
  modifierExtension: [EXTENSION],
  name: 'A',
  _name: { extension: [EXTENSION] },
  status: 'draft',
  type: { text: 'logic' },
  subjectReference: { display: 'people' },
  purpose: 'p',
  _purpose: { id: 'p' },
  content: [{ contentType: 'text/cql', data: 'QQ==' }, { data: 'QQ==' }],
};
const ALWAYS = ['resourceType', 'id', 'meta', 'modifierExtension', 'status', 'type'];

describe.each(['r4', 'r4b', 'r5'])('a subset in %s', (fhir) => {
  test.each([
    [{ summary: 'true' }, ['name', '_name', 'content']],
    [{ summary: 'text' }, ['text']],
    [
      { summary: 'data' },
      ['extension', 'name', '_name', 'subjectReference', 'purpose', '_purpose', 'content'],
    ],
    [{ elements: ['purpose'] }, ['purpose', '_purpose']],
    [{ elements: ['subject'] }, ['subjectReference']],
    [{ elements: ['subject[x]'] }, ['subjectReference']],
    [{ elements: ['subjectReference', 'unknown'] }, ['subjectReference']],
    [{ elements: ['Library.content.title', 'Measure.name'] }, ['content']],
    [{ summary: 'true', elements: ['content', 'purpose'] }, ['content']],
  ])('%j has what is asked for, what is mandatory, and modifiers', (subset, keys) => {
    const before = JSON.stringify(LIBRARY);
    const result = subsetOf(LIBRARY, fhir, subset);
    expect(Object.keys(result).sort()).toEqual([...ALWAYS, ...keys].sort());
    expect(result.meta).toEqual({ versionId: '1', tag: [{ code: 'own' }, TAG] });
    expect(checkStructure(result, fhir)).toEqual([]);
    expect(JSON.stringify(LIBRARY)).toBe(before);
  });

  test('a summary drops the data of attachments, but cuts no extension that it keeps', () => {
    const summary = subsetOf(LIBRARY, fhir, { summary: 'true' });
    expect(summary.content).toEqual([{ contentType: 'text/cql' }]);
    expect(summary.modifierExtension).toEqual([EXTENSION]);
    expect(summary._name).toEqual(LIBRARY._name);
  });

  test('a summary keeps a mandatory element that has no summary of its own', () => {
    const type = { extension: [EXTENSION] };
    expect(subsetOf({ ...LIBRARY, type }, fhir, { summary: 'true' }).type).toEqual(type);
  });

  test('a summary reaches the resources in a Bundle', () => {
    const resource = new RawJson(Buffer.from(JSON.stringify(LIBRARY)));
    const bundle = { resourceType: 'Bundle', type: 'collection', entry: [{ resource }] };
    expect(subsetOf(bundle, fhir, { summary: 'true' }).entry).toEqual([
      { resource: subsetOf(LIBRARY, fhir, { summary: 'true' }) },
    ]);
  });

  test('the tag is added once, and only to a subset', () => {
    const once = subsetOf(LIBRARY, fhir, { summary: 'text' });
    expect(subsetOf(once, fhir, { summary: 'text' })).toEqual(once);
    expect(subsetOf(LIBRARY, fhir, { summary: 'false' })).toBe(LIBRARY);
    expect(subsetOf(LIBRARY, fhir, { elements: [] })).toBe(LIBRARY);
  });
});
