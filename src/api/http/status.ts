import { TooManyFailures } from '../../core/access/sign-in-limit.js';
import { outageOf, type Outage } from '../../core/storage/outage.js';
import { Refusal, type RefusalKind } from '../../fhir/errors.js';
import type { Finding } from '../../fhir/finding.js';
import { HandedOver } from '../../fhir/work/request-scope.js';

const STATUSES: Record<RefusalKind, number> = {
  'bad-request': 400,
  unauthenticated: 401,
  forbidden: 403,
  'not-found': 404,
  'method-not-allowed': 405,
  'not-acceptable': 406,
  conflict: 409,
  gone: 410,
  'precondition-failed': 412,
  'too-large': 413,
  'unsupported-media-type': 415,
  invalid: 422,
  'too-many-requests': 429,
  unavailable: 503,
};

export interface Failure {
  status: number;
  findings: readonly Finding[];
  headers?: Record<string, string>;
}

const RETRY_SOON = { 'retry-after': '1' };

export const INTERNAL_ERROR = 'The server failed. Its log has the cause.';

export const DATABASE_UNREACHABLE = 'The database cannot be reached. Try again shortly.';

const OUTAGES: Record<Outage, Failure> = {
  unreachable: {
    status: 503,
    findings: [{ severity: 'error', code: 'transient', message: DATABASE_UNREACHABLE }],
    headers: RETRY_SOON,
  },
  full: {
    status: 507,
    findings: [
      {
        severity: 'error',
        code: 'no-store',
        message: "The server's disk is full, or cannot be written. Try again once it has room.",
      },
    ],
  },
};

export class MethodNotAllowed extends Refusal {
  constructor(
    method: string,
    readonly allowed: readonly string[],
  ) {
    super('method-not-allowed', {
      code: 'not-supported',
      message: `${method} is not served here. Use ${allowed.join(' or ')}.`,
    });
  }
}

/** The one mapping from errors to HTTP. What is no fault of the caller's is logged, and not shown. */
export function failureOf(
  error: unknown,
  log: { error(details: object, message: string): void },
): Failure {
  if (error instanceof Refusal) {
    const headers = {
      ...(error.kind === 'unauthenticated' && { 'www-authenticate': 'Bearer' }),
      ...(['unavailable', 'too-many-requests'].includes(error.kind) && RETRY_SOON),
      ...(error instanceof TooManyFailures && { 'retry-after': String(error.retryAfterSeconds) }),
      ...(error instanceof MethodNotAllowed && { allow: error.allowed.join(', ') }),
    };
    return { status: STATUSES[error.kind], findings: error.findings, headers };
  }
  // Nobody sees this answer, since the worker's takes its place.
  if (error instanceof HandedOver)
    return {
      status: 503,
      findings: [{ severity: 'error', code: 'transient', message: error.message }],
    };
  // Fastify's errors have a statusCode, and Nest's a status.
  const {
    statusCode,
    status = statusCode,
    message = '',
    stack,
  } = error as Partial<Error & { statusCode: number; status: number }>;
  if (typeof status === 'number' && status >= 400 && status < 500) {
    return {
      status,
      findings: [{ severity: 'error', code: status === 404 ? 'not-found' : 'invalid', message }],
    };
  }
  // A database error carries its parameters, which may be content or a token's hash.
  log.error({ stack }, message);
  const outage = outageOf(error);
  if (outage !== undefined) return OUTAGES[outage];
  return {
    status: 500,
    findings: [{ severity: 'error', code: 'exception', message: INTERNAL_ERROR }],
  };
}
