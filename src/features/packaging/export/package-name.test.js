import semver from 'semver';
import { releaseOf } from '../archive/package-json.js';
import { packageVersionOf } from './package-name.js';

test.each([
  ['1.2.3', '1.2.3'],
  ['0.0.008', '0.0.8'],
  ['v1.2', '1.2.0'],
  ['1.0.0-draft.01', '1.0.0-draft.1'],
  ['2024-05-01', '2024.5.1'],
  ['1.2.3.4', '0.0.0-1.2.3.4'],
  ['spring edition', '0.0.0-spring.edition'],
  ['', '0.0.0'],
])("an artifact's version %j becomes one that npm takes", (version, expected) => {
  expect(packageVersionOf(version)).toBe(expected);
  expect(semver.valid(expected)).toBe(expected);
});

describe("a package's FHIR release", () => {
  const unchosen = { fhir: 'r4', fhirIsDefault: true };

  test.each([
    [{ fhirVersions: ['5.0.0'] }, 'r5'],
    [{ fhirVersions: ['3.0.2', '4.3.0'] }, 'r4b'],
    [{ 'fhir-version-list': ['5.0.0-ballot'] }, 'r5'],
    [{ dependencies: { 'hl7.fhir.r4b.core': 'current' } }, 'r4b'],
    [{ dependencies: { 'hl7.fhir.core': '5.0.0' } }, 'r5'],
    [{}, 'r4'],
  ])('comes from its manifest: %j', (manifest, fhir) => {
    expect(releaseOf(manifest, unchosen)).toEqual({ fhir });
  });

  test('is the chosen one, with a warning if the package says another', () => {
    expect(releaseOf({ fhirVersions: ['5.0.0'] }, { fhir: 'r4b' })).toEqual({
      fhir: 'r4b',
      warning: expect.stringContaining('"5.0.0"'),
    });
  });

  test('is never guessed for an STU3 package', () => {
    expect(() => releaseOf({ dependencies: { 'hl7.fhir.r3.core': '3.0.2' } }, unchosen)).toThrow(
      /3\.0\.2.*--fhir/,
    );
  });
});
