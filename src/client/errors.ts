import type { Finding } from '../fhir/finding.js';

/** Whatever the client throws is one of these, except the reason of an aborted signal. */
export class CanonryError extends Error {
  override name = this.constructor.name;
}

/** No answer came, or it broke off. A write may or may not have been stored. */
export class ConnectionError extends CanonryError {}

/** The answer is not one that Canonry gives. */
export class UnexpectedAnswerError extends CanonryError {}

/** The server refused or failed. The classes below it tell the usual statuses apart. */
export class RequestError extends CanonryError {
  constructor(
    /** The HTTP status, or the one that REST would give for a GraphQL error. */
    readonly status: number,
    readonly findings: Finding[],
    /** The message of each finding, with its place. */
    readonly reasons: string[],
    readonly retryAfterSeconds?: number,
  ) {
    super(reasons.join('\n'));
  }
}

export class BadRequestError extends RequestError {}
export class UnauthenticatedError extends RequestError {}
export class ForbiddenError extends RequestError {}
export class NotFoundError extends RequestError {}
export class ConflictError extends RequestError {}
export class GoneError extends RequestError {}
export class PreconditionFailedError extends RequestError {}
export class TooLargeError extends RequestError {}
/** A resource is invalid, or a release gate is not met. */
export class InvalidError extends RequestError {}
/** The server is busy, or cannot reach its database. Try again. */
export class UnavailableError extends RequestError {}

const ERRORS_BY_STATUS: Record<number, typeof RequestError | undefined> = {
  400: BadRequestError,
  401: UnauthenticatedError,
  403: ForbiddenError,
  404: NotFoundError,
  409: ConflictError,
  410: GoneError,
  412: PreconditionFailedError,
  413: TooLargeError,
  422: InvalidError,
  429: UnavailableError,
  503: UnavailableError,
};

export const errorFor = (...details: ConstructorParameters<typeof RequestError>): RequestError =>
  new (ERRORS_BY_STATUS[details[0]] ?? RequestError)(...details);
