/** How an edge's target is written, which decides how it is looked up. */
export type TargetForm =
  /** `URL[|VERSION][#id]`, or a relative `Type/id` in its place. */
  | 'canonical'
  /** A literal reference. */
  | 'reference'
  /** A code system or a web page: it may be held here, but is not expected to be. */
  | 'uri'
  /** `NAME[|VERSION]` of a CQL model. */
  | 'model'
  /** `#id`, of a resource that the source contains. */
  | 'contained'
  /** `#id`, where the source contains no such resource. */
  | 'dangling';

/** One place where a resource points at another. */
export interface Edge {
  /** The source element: `Measure.library[0]`. */
  path: string;
  /** As written. A version that is written in an element beside it is joined on with `|`. */
  target: string;
  form: TargetForm;
  /** A `relatedArtifact`'s type, or `conforms-to`, `cites` or `depends-on` for other elements. */
  relation: string;
  /** False for an edge that only cites. */
  followed: boolean;
  /** The target is drafted, released and retired with the source. */
  owned: boolean;
}

/** The relation of `meta.profile`. */
export const CONFORMS_TO = 'conforms-to';
