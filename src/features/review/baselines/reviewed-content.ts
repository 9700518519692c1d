import { isArtifact, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { canonicalOf } from '../../../core/binding/dependency.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { isPresent } from '../../test-cases/index.js';
import type { Family } from '../family.js';

export interface ReviewedResource extends Pick<
  StoredResource,
  'key' | 'type' | 'url' | 'revision' | 'digest'
> {
  canonical: string;
  cases: { name: string; digest: string }[];
}

/** Names every revision and test case that a review was about. It is stored. */
export interface ReviewedContent {
  resources: ReviewedResource[];
  externals: string[];
}

/** A resource that is new or differs, in its content or in its test cases. */
export interface RevisedResource {
  resource: StoredResource;
  /** Nothing if it has joined since. */
  then: ReviewedResource | undefined;
}

export interface ContentChanges {
  revised: RevisedResource[];
  /** The canonicals of those that have left. */
  removed: string[];
  addedExternals: string[];
  removedExternals: string[];
}

/** Its drafts, and the examples of its change set. */
const resourcesOf = ({ drafts, changeSet }: Family): StoredResource[] => [
  ...drafts,
  ...(changeSet?.entries ?? [])
    .filter(({ change, resource }) => change !== 'unchanged' && !isArtifact(resource))
    .map(({ resource }) => resource),
];

export function reviewedContentOf(family: Family): ReviewedContent {
  const cases = groupedBy(family.cases.filter(isPresent), ({ url }) => url);
  return {
    resources: resourcesOf(family).map((resource) => {
      const { key, type, url, revision, digest } = resource;
      const own = (cases.get(url ?? '') ?? []).map((it) => ({ name: it.name, digest: it.digest }));
      return { key, type, url, revision, digest, canonical: canonicalOf(resource), cases: own };
    }),
    externals: family.changeSet?.row.externals ?? [],
  };
}

const fingerprintOf = ({ digest, cases }: ReviewedResource): string =>
  JSON.stringify([digest, cases.map((it) => `${it.digest} ${it.name}`).sort()]);

export function changesSince(reviewed: ReviewedContent, family: Family): ContentChanges {
  const now = reviewedContentOf(family);
  const unpaired = new Set(reviewed.resources);
  const counterparts = new Map<ReviewedResource, ReviewedResource>();
  // A push with another version may store a url's draft under a new key.
  const identities = [
    ({ type, key }: ReviewedResource) => `${type} ${key}`,
    ({ type, key, url }: ReviewedResource) => `${type} ${url ?? key}`,
  ];
  for (const identityOf of identities) {
    const candidates = groupedBy(unpaired, identityOf);
    for (const it of now.resources.filter((resource) => !counterparts.has(resource))) {
      const then = candidates.get(identityOf(it))?.shift();
      if (then && unpaired.delete(then)) counterparts.set(it, then);
    }
  }
  const without = (some: string[], others: string[]) => some.filter((it) => !others.includes(it));
  return {
    revised: resourcesOf(family).flatMap((resource, index) => {
      const present = now.resources[index] as ReviewedResource;
      const then = counterparts.get(present);
      return then && fingerprintOf(then) === fingerprintOf(present) ? [] : { resource, then };
    }),
    removed: [...unpaired].map(({ canonical }) => canonical),
    addedExternals: without(now.externals, reviewed.externals),
    removedExternals: without(reviewed.externals, now.externals),
  };
}
