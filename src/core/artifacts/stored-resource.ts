import type { FhirRelease } from '../../fhir/release.js';
import { formatCanonical } from '../../versioning/canonical.js';
import type { Status } from '../../versioning/status.js';

/** What is read off a resource when it is written, so that lookups and lists need no body. */
export interface ArtifactMetadata {
  url: string | null;
  /** Empty when there is none. */
  version: string;
  /** Null for a resource that is no artifact. */
  status: Status | null;
  name: string | null;
  title: string | null;
  publisher: string | null;
  date: string | null;
  algorithm: string | null;
}

export interface Address {
  fhir: FhirRelease;
  type: string;
  id: string;
}

/** One revision of a resource, without its body. */
export interface Revision extends Address {
  /** The resource's primary key. */
  key: number;
  revision: number;
  status: Status | null;
  digest: string;
  size: number;
  lastUpdated: string;
  deleted: boolean;
}

/** A resource as it stands now, without its body. */
export interface StoredResource extends Revision, ArtifactMetadata {
  /** Its place among its url's versions: the oldest is 0. */
  rank: number;
  lastEditor: string;
  /** Stands for the file that it was imported from, if it has no url to be known by. */
  origin: string | null;
}

export const isArtifact = ({ status }: { status: Status | null }): boolean => status !== null;

export const referenceTo = ({ type, id }: Address): string => `${type}/${id}`;

export const etagOf = ({ revision }: Revision): string => `W/"${revision}"`;

/** How messages name a resource: `Library/example (URL|VERSION)`. */
export const describeResource = (resource: StoredResource): string =>
  referenceTo(resource) +
  (resource.url === null ? '' : ` (${formatCanonical(resource.url, resource.version)})`);
