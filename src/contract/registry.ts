export interface PackageListing {
  name: string;
  latest: string;
  /** Newest first. */
  versions: string[];
}

/** FHIR's two public registries spell these fields differently, so both spellings are given. */
export interface CatalogEntry {
  Name: string;
  Description: string | null;
  /** R4, R4B or R5. */
  FhirVersion: string;
  name: string;
  description: string | null;
  fhirVersion: string;
  /** The latest that matches. */
  version: string;
  canonical: string | null;
  /** The address of that version's archive. */
  url: string;
}

/** One version of a package, as npm reads it. */
export interface PackageVersion {
  _id: string;
  name: string;
  version: string;
  title?: string;
  description?: string;
  license?: string;
  type?: string;
  canonical?: string;
  url?: string;
  fhirVersions?: string[];
  /** R4, R4B or R5. */
  fhirVersion: string;
  /** An alias has the value npm:NAME@VERSION. */
  dependencies: Record<string, string>;
  dist: { tarball: string; shasum: string; integrity: string };
}

/** All versions of a package: what npm calls a packument. */
export interface PackageVersions {
  _id: string;
  name: string;
  'dist-tags': { latest: string };
  versions: Record<string, PackageVersion>;
  /** When each version was published. */
  time: Record<string, string>;
}

export interface PublishedVersion {
  ok: true;
  /** NAME@VERSION */
  id: string;
}
