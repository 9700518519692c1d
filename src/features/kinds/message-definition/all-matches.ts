import type { Caller } from '../../../core/access/permissions.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { Pair } from '../../../core/search/query.js';
import type { Search } from '../../../core/search/search.js';
import type { FhirRelease } from '../../../fhir/release.js';

const PAGE_SIZE = 1000;

/** Every page of a search in one type. */
export async function allMatches(
  search: Search,
  caller: Caller,
  fhir: FhirRelease,
  type: string,
  criteria: readonly Pair[],
): Promise<StoredResource[]> {
  const query = search.compile(caller, { releases: [fhir], types: [type], criteria, strict: true });
  const found: StoredResource[] = [];
  let cursor: string | undefined;
  do {
    const { matches, hasMore } = await search.page(query, { count: PAGE_SIZE, cursor });
    found.push(...matches.map(({ stored }) => stored));
    cursor = hasMore ? matches.at(-1)?.cursor : undefined;
  } while (cursor !== undefined);
  return found;
}
