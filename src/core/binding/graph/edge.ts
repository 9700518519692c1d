/** How an edge's target is written, which decides how it is looked up. */
export type TargetForm =
  /** `URL[|VERSION][#id]`, or a relative `Type/id` in its place. */
  | 'canonical'
  /** A literal reference. */
  | 'reference'
  /** A code system or a web page: it may be held here, but is not expected to be. */
  | 'uri'
  /** `[NAMESPACE.]NAME[|VERSION]` of a CQL library. */
  | 'include'
  /** The same, of a CQL model. */
  | 'model'
  /** `#id`, of a resource that the source contains. */
  | 'contained'
  /** `#id`, where the source contains no such resource. */
  | 'dangling';

/** What CQL calls a library, a model, a value set or a code system. */
export interface CqlName {
  namespace?: string | undefined;
  name: string;
  version?: string | undefined;
}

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
  /** Set if it is written inside an attachment: in CQL, or in a ModelInfo. */
  cql?: CqlName | undefined;
}

/** The relation of `meta.profile`. */
export const CONFORMS_TO = 'conforms-to';

/** Whether it goes by a name in CQL, and not by a url. */
export const isByName = ({ form }: Edge): boolean => form === 'include' || form === 'model';

/** An artifact works without the profiles that it claims to conform to. */
export const isNeeded = ({ followed, relation }: Edge): boolean =>
  followed && relation !== CONFORMS_TO;

/** It leads to a definition that validation reads, and that no package has to hold. */
export const isForValidation = ({ followed, relation }: Edge): boolean =>
  !followed && relation === CONFORMS_TO;

/** No resource holds it, so it is in no closure and no lock. */
export const isOfRequest = (edge: Edge): boolean => edge.path === '' && isForValidation(edge);

export const FOR_VALIDATION = { relation: CONFORMS_TO, followed: false, owned: false };

export const validationEdge = (path: string, target: string): Edge => ({
  path,
  target,
  form: 'canonical',
  ...FOR_VALIDATION,
});
