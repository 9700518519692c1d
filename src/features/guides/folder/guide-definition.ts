import type { PackageDependency } from '../../../core/binding/change-sets/change-set.entities.js';
import { readDependency } from '../../../core/binding/imported-packages/package-dependencies.js';
import {
  asObject,
  asString,
  isObject,
  listOrNothing,
  objectsIn,
  withoutUndefined,
  type Json,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { ListedItem } from '../guide.js';

// The ImplementationGuide as the IG Publisher would publish it.

const PARAMETER_EXTENSION = 'http://hl7.org/fhir/tools/StructureDefinition/ig-parameter';
/** R4 allows only these, though every guide needs others to be built. */
const R4_PARAMETERS = new Set<unknown>([
  'apply',
  'path-resource',
  'path-pages',
  'path-tx-cache',
  'expansion-parameter',
  'rule-broken-links',
  'generate-xml',
  'generate-json',
  'generate-turtle',
  'html-template',
]);

function withR4Parameters(definition: JsonObject): JsonObject {
  const all = objectsIn(definition.parameter);
  const asExtension = ({ code, value }: JsonObject) => ({
    url: PARAMETER_EXTENSION,
    extension: [
      { url: 'code', valueCode: code },
      { url: 'value', valueString: value },
    ].slice(0, value === undefined ? 1 : 2),
  });
  return {
    ...definition,
    extension: listOrNothing([
      ...objectsIn(definition.extension),
      ...all.filter(({ code }) => !R4_PARAMETERS.has(code)).map(asExtension),
    ]),
    parameter: listOrNothing(all.filter(({ code }) => R4_PARAMETERS.has(code))),
  };
}

/** SUSHI writes an empty list of pages, which FHIR does not allow. */
function withoutEmptyLists(value: Json | undefined): Json | undefined {
  if (Array.isArray(value))
    return listOrNothing(value.map((item) => withoutEmptyLists(item) ?? null));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, member]) => [name, withoutEmptyLists(member)]),
  );
}

export const listedIn = (guide: Resource): JsonObject[] =>
  objectsIn(asObject(guide.definition)?.resource);

export const referenceIn = (listed: JsonObject): string =>
  asString(asObject(listed.reference)?.reference) ?? '';

/** Its list of resources is what was read. What it said of any of them stays. */
export function withResourcesListed(
  guide: Resource,
  items: readonly ListedItem[],
  fhir: FhirRelease,
): Resource {
  const stated = new Map(listedIn(guide).map((listed) => [referenceIn(listed), listed]));
  const resource = items.map(
    ({ reference }) => stated.get(reference) ?? { reference: { reference } },
  );
  const definition = {
    ...asObject(withoutEmptyLists(guide.definition)),
    resource: listOrNothing(resource),
  };
  return withoutUndefined({
    ...guide,
    definition:
      resource.length === 0 ? undefined : fhir === 'r4' ? withR4Parameters(definition) : definition,
  });
}

export const dependenciesOfGuide = (guide: Resource): PackageDependency[] =>
  objectsIn(guide.dependsOn).flatMap(({ packageId, version: stated }) => {
    if (typeof packageId !== 'string') return [];
    const { name, version } = readDependency(packageId, asString(stated) ?? 'latest');
    return { name, version };
  });
