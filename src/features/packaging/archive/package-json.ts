import { isShipped } from '../../../core/binding/imported-packages/package-dependencies.js';
import { allBuiltIns } from '../../../core/binding/matching/built-ins.js';
import { NotSupported } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asObject, asString, type JsonObject } from '../../../fhir/json.js';
import {
  labelOf,
  type FhirRelease,
  FHIR_RELEASES,
  FHIR_VERSIONS,
  releaseOfVersion,
} from '../../../fhir/release.js';

export const PACKAGE_JSON = 'package/package.json';

export const isCorePackage = (name: string): boolean => /^hl7\.fhir\.(r\d+b?\.)?core$/.test(name);

/** FHIR's tools bring these packages themselves, and Canonry has what it needs of them built in. */
export const isOfHl7 = (name: string): boolean =>
  isShipped(name) || allBuiltIns().some(({ packageId }) => packageId === name);

/** What npm takes as a name. It takes capitals in old packages, and FHIR's have them. */
export const isPackageName = (name: string): boolean =>
  name.length <= 214 && /^(@[A-Za-z0-9][\w.-]*\/)?[A-Za-z0-9][\w.-]*$/.test(name);

export const isPackageVersion = (version: string): boolean =>
  /^[A-Za-z0-9][\w.+-]{0,254}$/.test(version);

/** `NAME@VERSION`, for a message. */
export const statedIdOf = ({ name, version }: JsonObject): string =>
  `${asString(name) ?? '(no name)'}@${asString(version) ?? '(no version)'}`;

function fhirVersionsOf(manifest: JsonObject): string[] {
  const stated = [
    manifest.fhirVersions ?? manifest['fhir-version-list'] ?? manifest.fhirVersion,
  ].flat();
  const cores = Object.entries(asObject(manifest.dependencies) ?? {}).filter(([name]) =>
    isCorePackage(name),
  );
  // The name says it even where the version is a range or `current`.
  const named = cores.map(([name, version]) => {
    const known = FHIR_RELEASES.find((fhir) => name === `hl7.fhir.${fhir}.core`);
    return known ? FHIR_VERSIONS[known].slice(0, 3) : version;
  });
  return [...stated, ...named].flatMap((version) => asString(version) ?? []);
}

const releasesAmong = (versions: readonly string[]): FhirRelease[] =>
  versions.flatMap((it) => releaseOfVersion(it) ?? []);

export const statedReleaseOf = (manifest: JsonObject): FhirRelease =>
  releasesAmong(fhirVersionsOf(manifest))[0] ?? 'r4';

/** The FHIR release to read a package in: the one chosen, else its own, else the default. */
export function releaseOf(
  manifest: JsonObject,
  { fhir, fhirIsDefault }: { fhir: FhirRelease; fhirIsDefault?: boolean | undefined },
  noun = 'package',
): { fhir: FhirRelease; warning?: string } {
  const versions = fhirVersionsOf(manifest);
  const releases = releasesAmong(versions);
  const [stated] = versions;
  if (stated === undefined) return { fhir };
  if (fhirIsDefault && releases[0] !== undefined) return { fhir: releases[0] };
  if (releases.includes(fhir)) return { fhir };
  // 4.1 and the like are ballots between the releases that are served.
  if (fhirIsDefault && /^([0-36-9]|\d\d+)\./.test(stated)) {
    throw new NotSupported(
      `The ${noun} is for FHIR ${quoted(stated)}, and only R4, R4B and R5 are stored. To read it as one of them even so, use --fhir.`,
    );
  }
  const flaw = releases.length === 0 ? ', which is not R4, R4B or R5' : '';
  return {
    fhir,
    warning: `The ${noun} gives its FHIR version as ${quoted(stated)}${flaw}. It is read as ${labelOf(fhir)}.`,
  };
}
