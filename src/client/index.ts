// What `canonry/client` exports. It needs only `fetch`, and loads none of the server.
export type * from '../contract/index.js';
export type { FhirRelease } from '../fhir/release.js';
export type { ArtifactReview } from './artifact-review.js';
export * from './canonry.js';
export type * from './change-sets.js';
export type {
  Answer,
  CanonryOptions,
  Connection,
  Fetch,
  FetchResponse,
  OnProgress,
  Query,
  Sending,
} from './connection.js';
export {
  BadRequestError,
  CanonryError,
  ConflictError,
  ConnectionError,
  ForbiddenError,
  GoneError,
  InvalidError,
  NotFoundError,
  PreconditionFailedError,
  RequestError,
  TooLargeError,
  UnauthenticatedError,
  UnavailableError,
  UnexpectedAnswerError,
} from './errors.js';
export type { ImportOptions } from './import.js';
export type { Artifact, Bundle, ResourceLike, StoredResource } from './resources.js';
export type * from './review.js';
export type * from './search.js';
export type * from './signing-keys.js';
export type * from './teams.js';
export type * from './tests.js';
export type * from './tokens.js';
export type { Upload } from './upload.js';
