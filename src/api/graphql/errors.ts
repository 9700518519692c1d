import { GraphQLError } from 'graphql';
import { Refusal } from '../../fhir/errors.js';
import { describeFindings } from '../../fhir/finding.js';
import type { JsonObject } from '../../fhir/json.js';
import { failureOf } from '../http/status.js';

const OUTAGE_CODES: Record<number, string> = { 503: 'UNAVAILABLE', 507: 'INSUFFICIENT_STORAGE' };

/** The one mapping from errors to GraphQL's form. `extensions.status` is what REST would answer. */
export function formatError(error: unknown, log: Parameters<typeof failureOf>[1]): JsonObject {
  const located = error instanceof GraphQLError ? error : undefined;
  const place = {
    locations: located?.locations?.map(({ line, column }) => ({ line, column })),
    path: located?.path?.slice(),
  };
  // Without a path it arose before any resolver ran: it is about the document or its variables.
  if (
    located !== undefined &&
    located.path === undefined &&
    !(located.originalError instanceof Refusal)
  ) {
    return {
      message: located.message.slice(0, 2000),
      ...place,
      extensions: { code: 'BAD_REQUEST', status: 400 },
    };
  }
  const cause = located?.originalError ?? error;
  const { status, findings } = failureOf(cause, log);
  const code =
    cause instanceof Refusal
      ? cause.kind.toUpperCase().replaceAll('-', '_')
      : (OUTAGE_CODES[status] ?? 'INTERNAL_SERVER_ERROR');
  return {
    message: describeFindings(findings),
    ...place,
    extensions: { code, status, findings: findings.map((finding) => ({ ...finding })) },
  };
}
