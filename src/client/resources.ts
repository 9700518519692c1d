import type { Resource } from '../contract/resource.js';

/** What a type must have to stand for a resource, as those of `@types/fhir` do. */
export interface ResourceLike {
  resourceType: string;
}

export interface StoredResource extends Resource {
  id: string;
  meta?: { versionId?: string; lastUpdated?: string; [element: string]: unknown };
}

/** A resource of a canonical type, such as a Library or a ValueSet. */
export interface Artifact extends StoredResource {
  url?: string;
  version?: string;
  name?: string;
  title?: string;
  status?: 'draft' | 'active' | 'retired' | 'unknown';
}

export interface Bundle<Entry = Artifact> extends Resource {
  resourceType: 'Bundle';
  type: string;
  total?: number;
  link?: { relation: string; url: string }[];
  entry?: { fullUrl?: string; resource?: Entry; search?: { mode?: string } }[];
}
