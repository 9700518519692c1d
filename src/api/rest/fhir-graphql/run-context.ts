import type { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { Links } from '../../../core/search/links.js';
import type { Search } from '../../../core/search/search.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { Settings } from '../../../settings.js';
import type { RequestContext } from '../../graphql/request-context.js';
import type { Node } from './nodes.js';

/** What one request to `$graphql` reads through. */
export interface RunContext {
  fhir: FhirRelease;
  base: string;
  request: RequestContext;
  reader: ResourceReader;
  search: Search;
  links: Links;
  settings: Settings;
}

/** Those that are asked for together are loaded together. */
export const nodeOf = async ({ request }: RunContext, stored: StoredResource): Promise<Node> => ({
  value: await request.resourceOf(stored),
  type: stored.type,
  stored,
});
