import { extensionsNamed, textValueOf } from '../../../core/binding/graph/extensions.js';
import { isCollection } from '../../../core/binding/manifests/pins.js';
import { asObject, asString, type Resource } from '../../../fhir/json.js';
import { readSemver } from '../../../versioning/lenient-semver.js';
import { isPackageName } from '../archive/package-json.js';

/** The package id that a collection gives itself, by `cqf-scope` or `package-source`. */
export function packageIdOf(resource: Resource): string | undefined {
  if (!isCollection(resource)) return undefined;
  const scopes = extensionsNamed(resource, /^cqf-scope$/).map((it) =>
    textValueOf(it)?.replace(/(?!^)[@#].*/s, ''),
  );
  const sources = [resource, asObject(resource.meta)]
    .flatMap((holder) => extensionsNamed(holder, /^package-source$/))
    .flatMap((source) => extensionsNamed(source, /^packageId$/).map(textValueOf));
  return [...scopes, ...sources].find((name) => name !== undefined && isPackageName(name));
}

/** For the package of an artifact that names none. */
export function madeUpPackageId({ resourceType, name, url, id }: Resource): string {
  const own = asString(url)?.split('/').at(-1) ?? asString(name) ?? asString(id) ?? '';
  return `canonry.${resourceType}.${own}`
    .toLowerCase()
    .replace(/[^a-z0-9.-]+/g, '-')
    .slice(0, 214);
}

/** npm takes strict SemVer only, so `1.02` becomes `1.2.0` and `2024-05-01` becomes `2024.5.1`. */
export function packageVersionOf(version: string): string {
  const withoutZeros = (part: string) => part.replace(/^0+(?=\d+$)/, '');
  const semver = readSemver(version.replace(/^(\d{4})-(\d\d)-(\d\d)$/, '$1.$2.$3'));
  const numbers = semver?.numbers.map(withoutZeros) ?? [];
  const [three, label] =
    semver && numbers[3] === '0'
      ? [numbers.slice(0, 3).join('.'), semver.preRelease]
      : ['0.0.0', version.split(/[^0-9A-Za-z-]+/).filter((part) => part !== '')];
  return label.length === 0 ? three : `${three}-${label.map(withoutZeros).join('.')}`;
}
