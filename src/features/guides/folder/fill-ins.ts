import { definitionsOf } from '../../../fhir/definitions.js';
import { asString, type JsonObject, type Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { GuideIdentity, GuideItem } from '../guide.js';

/** What the IG Publisher gives a guide's artifacts. The version is filled in when they are planned. */
const FROM_GUIDE = ['publisher', 'contact', 'jurisdiction', 'experimental'];

export const hasElement = ({ resourceType }: Resource, name: string, fhir: FhirRelease): boolean =>
  definitionsOf(fhir).structureOf(resourceType).members.has(name);

/** Fills in those of the values that the item leaves out, and notes which. */
export function filledIn<Item extends GuideItem>(
  item: Item,
  values: JsonObject,
  fhir: FhirRelease,
): Item {
  const { resource } = item;
  const wanted = Object.entries(values).filter(
    ([name, value]) =>
      value !== undefined &&
      (resource[name] ?? resource[`_${name}`]) === undefined &&
      hasElement(resource, name, fhir),
  );
  return {
    ...item,
    resource: { ...resource, ...Object.fromEntries(wanted) },
    filled: [...item.filled, ...wanted.map(([name]) => name)],
  };
}

/** For one of the guide's own artifacts, which has its id by now. */
export function filledFromGuide<Item extends GuideItem>(
  item: Item,
  { base, definition, fhir }: GuideIdentity,
): Item {
  const { resourceType, id } = item.resource;
  const shared = Object.fromEntries(FROM_GUIDE.map((name) => [name, definition?.resource[name]]));
  const url = `${base}/${resourceType}/${asString(id) ?? ''}`;
  return filledIn(item, { url, ...shared, experimental: shared.experimental ?? false }, fhir);
}
