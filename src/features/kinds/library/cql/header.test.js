import fc from 'fast-check';
import { renamedCql, withText } from './cql-renaming.js';
import { headerOf, quotedIn } from './header.js';

const sourceOf = (cql) => ({ cql, header: headerOf(cql), position: 0 });

test('a header gives its namespaces and its terminology, and nothing from comments or definitions', () => {
  expect(
    headerOf(`library example.org."Main" version '1'
      // valueset Decoy: 'urn:decoy'
      include hl7.fhir.uv.cql.FHIRHelpers called H
      private codesystem "S T": 'urn:system' version '2'
      valueset V: 'urn:set' codesystems { "S T" }
      define X: 'valueset W: urn:other'`),
  ).toMatchObject({
    library: { namespace: 'example.org', name: 'Main', version: '1' },
    includes: [{ namespace: 'hl7.fhir.uv.cql', name: 'FHIRHelpers', hasAlias: true }],
    terminology: [
      { kind: 'codesystem', name: 'S T', url: 'urn:system', version: '2' },
      { kind: 'valueset', name: 'V', url: 'urn:set', version: undefined },
    ],
  });
});

test('a new version is read back as it was given, and the old one restores the very text', () => {
  const gap = fc.constantFrom(
    ' ',
    '\t',
    '\r\n',
    " /* version '0' */ ",
    " // include Part version '0'\n",
  );
  const version = fc.string({ minLength: 1, unit: fc.constantFrom(...'1.-a\'\\"/* é') });
  const property = fc.property(gap, version, version, (space, before, after) => {
    const line = (keyword, name) => [keyword, name, 'version', quotedIn("'", before)].join(space);
    const cql = [
      line('library', '"Whole"'),
      line('include', 'Part'),
      line('include', 'Other'),
      'define X: 1',
    ].join('\n');
    const to = (name, it) => ({ name, version: it, leavesNamespace: false });
    const moved = (text, it) =>
      renamedCql(sourceOf(text), to('Whole', it), ({ name }) =>
        name === 'Part' ? to(name, it) : undefined,
      );
    const { library, includes } = headerOf(moved(cql, after));
    expect([library, ...includes].map((it) => it.version)).toEqual([after, after, before]);
    expect(moved(moved(cql, after), before)).toBe(cql);
  });
  fc.assert(property, { seed: 20261224 });
});

test('a library that leaves its base loses its namespace', () => {
  const to = { name: 'new', version: '2', leavesNamespace: true };
  expect(renamedCql(sourceOf("library a.b.Old version '1'"), to, () => undefined)).toBe(
    `library "new" version '2'`,
  );
});

test('CQL in another encoding is written back as UTF-8, with its size', () => {
  const attachment = {
    contentType: 'text/cql; charset=utf-16le',
    data: Buffer.from('é1', 'utf16le').toString('base64'),
    size: 4,
  };
  expect(withText(attachment, 'é1', 'é2', 'r4')).toEqual({
    contentType: 'text/cql',
    data: Buffer.from('é2').toString('base64'),
    size: 3,
  });
});
