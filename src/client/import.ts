export interface ImportOptions {
  /** Store nothing unless all can be stored. */
  atomic?: boolean | undefined;
  asDraft?: boolean | undefined;
  /** Store what has no status of its own as published elsewhere. */
  asReleased?: boolean | undefined;
  dryRun?: boolean | undefined;
  /** Refuse whatever a create would refuse. */
  strict?: boolean | undefined;
  /** The base of the urls that are made up for bare source files. */
  base?: string | undefined;
  /** Store a package in the FHIR version that it names, and not in the client's. */
  fhirFromPackage?: boolean | undefined;
  /** No file is a `.cql` file, so no Library has to wait for one. */
  unpaired?: boolean | undefined;
  /** What the report calls a body that is one file. */
  name?: string | undefined;
}
