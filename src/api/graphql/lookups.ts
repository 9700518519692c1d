import type { IncomingMessage } from 'node:http';
import { visit, type DocumentNode } from 'graphql';
import { encodingFor } from '../http/compression.js';
import { contentTypeFor } from './request.js';

const MAX_REMEMBERED_LENGTH = 8192;

/** Fields whose values change only when an artifact is written, and are the same for every user. */
const LOOKUP_FIELDS = new Set(
  `resolve __typename id fhir resourceType url version canonical name title status publisher date
   revision digest lastUpdated resource versions latest content contentType size text`.split(/\s+/),
);

/** Whether a document only looks artifacts up, so that its answer holds until the next write. */
export function isLookup(document: DocumentNode): boolean {
  const fields: string[] = [];
  visit(document, { Field: ({ name }) => void fields.push(name.value) });
  return fields.every((name) => LOOKUP_FIELDS.has(name));
}

/** All that shapes the answer to an operation, which is given as JSON. */
export function questionFor(request: IncomingMessage, operation: string): string | undefined {
  const encoding = operation.length <= MAX_REMEMBERED_LENGTH ? encodingFor(request) : undefined;
  return encoding && `graphql ${encoding} ${contentTypeFor(request.headers.accept)} ${operation}`;
}
