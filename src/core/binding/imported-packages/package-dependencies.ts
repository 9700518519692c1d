import { asObject, asString, type JsonObject } from '../../../fhir/json.js';
import { compareSemver, readSemver } from '../../../versioning/lenient-semver.js';
import { rangeMatcher } from '../../../versioning/range.js';

export interface NamedPackage {
  name: string;
  /** A version, a range such as `1.2.x`, or `latest`. */
  version: string;
  /** It lets one package depend on two versions of another. */
  alias?: string | undefined;
}

/** An alias is `"ALIAS@npm:NAME": "VERSION"` in FHIR's form, and `"ALIAS": "npm:NAME@VERSION"` in npm's. */
export function readDependency(key: string, value: string): NamedPackage {
  const [, target, version = 'latest'] = /^npm:(@?[^@]+)(?:@(.+))?$/.exec(value) ?? [];
  if (target !== undefined) return { name: target, version, alias: key };
  const [, alias, name = key] = /^(.+)@npm:(.+)$/.exec(key) ?? [];
  return { name, version: value, alias };
}

/** Of a `package.json`. */
export const dependenciesIn = ({ dependencies }: JsonObject): NamedPackage[] =>
  Object.entries(asObject(dependencies) ?? {}).map(([key, value]) =>
    readDependency(key, asString(value) ?? ''),
  );

/** HL7's packages whose definitions come with Canonry, in whatever version they are asked for. */
export const isShipped = (name: string): boolean =>
  /^hl7\.(terminology|fhir\.uv\.(extensions|tools)|fhir\.(r\d+b?\.)?core)(\.r\db?)?$/.test(name);

export const isPreRelease = (version: string): boolean =>
  readSemver(version)?.preRelease.length !== 0;

/** The version that `wanted` means among these. `latest` prefers any release to a pre-release. */
export function versionAmong(versions: readonly string[], wanted: string): string | undefined {
  if (versions.includes(wanted)) return wanted;
  const newestFirst = versions
    .flatMap((text) => {
      const semver = readSemver(text);
      return semver ? { text, semver } : [];
    })
    .sort((a, b) => compareSemver(b.semver, a.semver))
    .map(({ text }) => text);
  if (wanted === 'latest') return newestFirst.find((it) => !isPreRelease(it)) ?? newestFirst[0];
  const inRange = rangeMatcher(wanted, 'semver');
  return inRange && newestFirst.find(inRange);
}
