// Which Library or Measure a folder of cases is named after.
import { posix } from 'node:path';
import { quoted } from '../../../../fhir/finding.js';
import { asString } from '../../../../fhir/json.js';
import { didYouMean } from '../../../../fhir/near-names.js';
import type { TestedType } from '../../../test-cases/index.js';
import { urlOf, type ListedItem } from '../../guide.js';
import type { Suite } from './case-folders.js';

/** At least one url. With both, each case's expectation decides. */
export type TestedUrls = Partial<Record<TestedType, string>>;

const TESTED_TYPES: readonly TestedType[] = ['Measure', 'Library'];

/** The first that any artifact answers to decides. */
const NAMINGS: ((item: ListedItem) => string | undefined)[] = [
  ({ resource }) => asString(resource.name),
  ({ resource }) => asString(resource.id),
  (item) => urlOf(item).split('/').at(-1),
  ({ file }) => posix.parse(file).name,
  ({ file }) => posix.parse(file).name.replace(/^(Library|Measure)-/i, ''),
];

const ofType = (items: readonly ListedItem[], type: TestedType): ListedItem[] =>
  items.filter((item) => item.resource.resourceType === type && urlOf(item) !== '');

function urlsNamed(name: string, items: readonly ListedItem[]): string[] {
  const named =
    NAMINGS.map((nameOf) => items.filter((item) => nameOf(item) === name)).find(
      ({ length }) => length > 0,
    ) ?? [];
  const own = named.filter(({ ownership }) => ownership === 'own');
  return [...new Set((own.length > 0 ? own : named).map(urlOf))];
}

function describeUnknown({ name, type }: Suite, items: readonly ListedItem[]): string {
  const other = TESTED_TYPES.find((it) => urlsNamed(name, ofType(items, it)).length > 0);
  const names = (type ? [type] : TESTED_TYPES)
    .flatMap((it) => ofType(items, it))
    .flatMap(({ resource }) => asString(resource.name ?? resource.id) ?? []);
  const advice = other
    ? ` A ${other} is: its cases belong in ${other.toLowerCase()}/${name}/.`
    : didYouMean(name, names) || ' Name the folder after the one that they test.';
  return `No ${type ?? 'Measure or Library'} of the guide is named ${quoted(name)}, so these cases are not read.${advice}`;
}

export function findTested(
  suite: Suite,
  items: readonly ListedItem[],
): { urls: TestedUrls } | { warning: string } {
  const urls: TestedUrls = {};
  for (const type of suite.type ? [suite.type] : TESTED_TYPES) {
    const [url, ...others] = urlsNamed(suite.name, ofType(items, type));
    if (url === undefined) continue;
    if (others.length > 0)
      return {
        warning: `${[url, ...others].join(' and ')} have this name, so these cases are not read. Name the folder after the id of one.`,
      };
    urls[type] = url;
  }
  return Object.keys(urls).length > 0 ? { urls } : { warning: describeUnknown(suite, items) };
}
