import { asObject, asString, objectsIn, stringsIn, type JsonObject } from '../../fhir/json.js';
import { formatCanonical } from '../../versioning/canonical.js';

export type TerminologyType = 'ValueSet' | 'CodeSystem';

export const isTerminologyType = (type: string): type is TerminologyType =>
  type === 'ValueSet' || type === 'CodeSystem';

/** What a canonical means inside `from`, the resource that names it. */
export type TerminologyLookup = (
  type: TerminologyType,
  canonical: string,
  from?: JsonObject,
) => JsonObject | undefined;

/** `url|version` of a value set or a code system. */
export const canonicalOf = ({ url, version, id }: JsonObject): string =>
  formatCanonical(
    asString(url) ?? (typeof id === 'string' ? `#${id}` : '(no url)'),
    asString(version),
  );

/** The code system that an `include` or an `exclude` names, with its version. */
export function systemOfRule({ system, version }: JsonObject): string | undefined {
  if (typeof system !== 'string') return undefined;
  return formatCanonical(system, version === '*' ? undefined : asString(version));
}

export function rulesOf({ compose }: JsonObject): JsonObject[] {
  const { include, exclude } = asObject(compose) ?? {};
  return [...objectsIn(include), ...objectsIn(exclude)];
}

export const importsOf = (valueSet: JsonObject): string[] =>
  rulesOf(valueSet).flatMap((rule) => stringsIn(rule.valueSet));

/** The code systems and value sets that a value set's `compose` names. */
export const partsOf = (valueSet: JsonObject): (readonly [TerminologyType, string])[] => [
  ...rulesOf(valueSet)
    .flatMap((rule) => stringsIn(systemOfRule(rule)))
    .map((it) => ['CodeSystem', it] as const),
  ...importsOf(valueSet).map((it) => ['ValueSet', it] as const),
];

/** The contained resource that a canonical names, as `#id` or, for a code system, by its url. */
export const containedIn = (
  container: JsonObject | undefined,
  type: TerminologyType,
  canonical: string,
): JsonObject | undefined =>
  objectsIn(container?.contained).find(
    (it) =>
      it.resourceType === type &&
      (`#${asString(it.id) ?? ''}` === canonical ||
        (type === 'CodeSystem' && (it.url === canonical || canonicalOf(it) === canonical))),
  );
