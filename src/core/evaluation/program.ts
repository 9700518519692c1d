// What the engine is given. The binder has chosen all of it, so the engine looks nothing up.

/** A compiled Library. */
export interface ProgramLibrary {
  /** Unique in its program. The same for the same CQL, so results can name it. */
  id: string;
  name: string;
  /** As JSON, with locators and local ids. */
  elm: string;
  /** The ids of the libraries that its `include` lines mean, in their order. */
  includes: string[];
  /** By `url` or `url|version` as its CQL declares them, ids in `terminology`. What is not held is left out. */
  terminology: Record<string, string>;
}

/** A ValueSet or a CodeSystem. */
export interface ProgramTerminology {
  id: string;
  /** The resource, as JSON. */
  body: Uint8Array;
  /** As a library's `terminology`, for what its `compose` names. */
  terminology: Record<string, string>;
}

/** A Library with all that running it reads. */
export interface Program {
  /** Each after those that it includes, so the root is the last. */
  libraries: ProgramLibrary[];
  terminology: ProgramTerminology[];
}

/** A program that is read only if a worker does not have it yet. */
export interface ProgramSource {
  /** Equal for two programs only if they give the same results. */
  digest: string;
  load(): Promise<Program>;
}
