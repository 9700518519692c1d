import { asString, type Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import type { Origin } from './referrers.js';

/** A resource that came with a request binds as a draft does. No stored resource has its key. */
export function unstoredOrigin(content: Resource, fhir: FhirRelease): Origin {
  const source: StoredResource = {
    key: 0,
    fhir,
    type: content.resourceType,
    id: asString(content.id) ?? 'unstored',
    url: asString(content.url) ?? null,
    version: asString(content.version) ?? '',
    status: 'draft',
    name: asString(content.name) ?? null,
    title: null,
    publisher: null,
    date: null,
    algorithm: null,
    rank: 0,
    revision: 0,
    digest: '',
    size: 0,
    lastUpdated: '',
    lastEditor: '',
    deleted: false,
    origin: null,
  };
  return { source, content };
}
