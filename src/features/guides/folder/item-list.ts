// Turns what was read into the list of a guide: each resource once, with an id of its own.
import { posix } from 'node:path';
import { baseOf } from '../../../core/binding/graph/targets.js';
import { definitionsOf } from '../../../fhir/definitions.js';
import type { ImportReport } from '../../../fhir/files/import-report.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { asString } from '../../../fhir/json.js';
import { digestOfSubstance } from '../../../fhir/same-content.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import {
  isUnderBase,
  noteOn,
  urlOf,
  versionOf,
  type Guide,
  type GuideIdentity,
  type GuideItem,
  type ListedItem,
  type Ownership,
} from '../guide.js';
import { filledFromGuide } from './fill-ins.js';
import { dependenciesOfGuide, withResourcesListed } from './guide-definition.js';

function ownershipOf(item: GuideItem, { base, definition, fhir }: GuideIdentity): Ownership {
  if (!definitionsOf(fhir).isCanonicalType(item.resource.resourceType)) return 'example';
  return item === definition || isUnderBase(item.resource, base) ? 'own' : 'vendored';
}

/** Its own, else the end of its url, else its name or that of its file. */
function idOf({ resource, file }: GuideItem): string {
  const { resourceType, id, url, name } = resource;
  const ofFile = posix.parse(file).name.replace(new RegExp(`^${resourceType}-`, 'i'), '');
  const wanted =
    [id, asString(url)?.split(/[/:]/).at(-1), name, ofFile].map(asString).find(Boolean) ??
    resourceType;
  return wanted.replace(/[^A-Za-z0-9.-]/g, '-').slice(0, 64);
}

const identityOf = (item: ListedItem): string =>
  item.ownership === 'example' || urlOf(item) === ''
    ? item.reference
    : formatCanonical(urlOf(item), versionOf(item));

function withoutCopies(items: readonly ListedItem[], report: ImportReport): ListedItem[] {
  return [...groupedBy(items, identityOf)].map(([identity, copies]) => {
    // A file of its own is a source, where an entry of a Bundle may be a copy.
    const kept = (copies.find(({ place }) => place === undefined) ?? copies[0]) as ListedItem;
    for (const copy of copies.filter((it) => it !== kept)) {
      if (digestOfSubstance(copy.resource) === digestOfSubstance(kept.resource))
        report.warnings.push(
          noteOn(copy, `It is a copy of ${kept.file}, which is taken in its place.`),
        );
      else
        report.refused.push(
          noteOn(
            copy,
            `${kept.file} is ${identity} too, with other content. Remove one of the two.`,
          ),
        );
    }
    return kept;
  });
}

/** Two versions of a vendored value set often have one id. The guide's own keep theirs. */
function withDistinctIds(items: readonly ListedItem[]): ListedItem[] {
  const taken = new Set<string>();
  const isVendored = ({ ownership }: ListedItem) => Number(ownership === 'vendored');
  return items
    .toSorted((a, b) => isVendored(a) - isVendored(b))
    .map((item) => {
      const { resourceType } = item.resource;
      const wanted = asString(item.resource.id) ?? '';
      let id = wanted;
      for (let number = 2; taken.has(`${resourceType}/${id}`); number++)
        id = `${wanted.slice(0, 58)}-${number}`;
      taken.add(`${resourceType}/${id}`);
      return { ...item, resource: { ...item.resource, id }, reference: `${resourceType}/${id}` };
    });
}

/** Real guides keep their artifacts under another base than their own, and then nothing would count as theirs. */
function noteForeignBase(
  items: readonly ListedItem[],
  { base, definition }: GuideIdentity,
  report: ImportReport,
): void {
  if (items.some(({ ownership }) => ownership === 'own')) return;
  const logic = items.filter(({ textFile }) => textFile !== undefined);
  const bases = groupedBy(logic.length > 0 ? logic : items, (item) => baseOf(urlOf(item)));
  const [likely] = [...bases].sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
  if (likely !== undefined)
    report.warnings.push({
      file: definition?.file ?? '.',
      reason: `No artifact is under the base ${base}, so all count as vendored. If those under ${likely} are the guide's own, give --base ${likely}`,
    });
}

export function listItems(
  read: readonly GuideItem[],
  identity: GuideIdentity,
  report: ImportReport,
): Omit<Guide, 'cases'> {
  const { fhir, base } = identity;
  const asListed = (item: GuideItem): ListedItem => {
    const [ownership, id] = [ownershipOf(item, identity), idOf(item)];
    const listed = {
      ...item,
      ownership,
      resource: { ...item.resource, id },
      reference: `${item.resource.resourceType}/${id}`,
    };
    return ownership === 'own' ? filledFromGuide(listed, identity) : listed;
  };
  const others = read.filter((item) => item !== identity.definition).map(asListed);
  const items = withDistinctIds(withoutCopies(others, report));
  noteForeignBase(items, identity, report);
  if (identity.definition === undefined)
    return { fhir, base, key: base, definition: undefined, dependencies: [], items };

  const own = asListed(identity.definition);
  const listed = items.filter((item) => urlOf(item) !== urlOf(own));
  const definition = { ...own, resource: withResourcesListed(own.resource, listed, fhir) };
  return {
    fhir,
    base,
    key: urlOf(own),
    definition,
    dependencies: dependenciesOfGuide(own.resource),
    items: [...listed, definition],
  };
}
