import fc from 'fast-check';
import semver from 'semver';
import { isShipped, readDependency, versionAmong } from './package-dependencies.js';

test.each([
  ['a.b', '1.0.0', { name: 'a.b', version: '1.0.0' }],
  ['old@npm:a.b', '1.0.x', { name: 'a.b', version: '1.0.x', alias: 'old' }],
  ['old', 'npm:@scope/b@1.0.0', { name: '@scope/b', version: '1.0.0', alias: 'old' }],
  ['old', 'npm:a.b', { name: 'a.b', version: 'latest', alias: 'old' }],
  ['@scope/b', 'latest', { name: '@scope/b', version: 'latest' }],
])('the dependency %s: %s', (key, value, meant) => {
  expect(readDependency(key, value)).toEqual(meant);
});

test('a range and latest mean the version that npm takes', () => {
  const part = fc.nat(11);
  const version = fc
    .tuple(fc.nat(2), fc.nat(2), part, fc.constantFrom('', '', '-ballot'))
    .map(([major, minor, patch, label]) => `${major}.${minor}.${patch}${label}`);
  fc.assert(
    fc.property(fc.array(version, { minLength: 1 }), fc.nat(2), fc.nat(2), (all, major, minor) => {
      const range = `${major}.${minor}.x`;
      expect(versionAmong(all, range) ?? null).toBe(semver.maxSatisfying(all, range));
      expect(versionAmong(all, 'latest')).toBe(
        semver.maxSatisfying(all, '*') ?? semver.rsort([...all])[0],
      );
    }),
    { seed: 17 },
  );
});

test('a near miss is no match', () => {
  for (const wanted of ['1.2', '1.2.1', 'current', ''])
    expect(versionAmong(['1.2.0'], wanted)).toBeUndefined();
});

test("only HL7's core, terminology, extensions and tools are shipped", () => {
  const names = [
    'hl7.fhir.r4b.core',
    'hl7.terminology.r5',
    'hl7.fhir.uv.extensions',
    'hl7.fhir.us.core',
  ];
  expect(names.map(isShipped)).toEqual([true, true, true, false]);
});
