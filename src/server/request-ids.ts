import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export const REQUEST_ID_HEADER = 'x-request-id';

// The prefix tells servers and starts apart, and a count costs less than a random id.
const prefix = randomBytes(6).toString('hex');
let count = 0;

/** A proxy's id is kept, so that its log and this one can be joined, if it is short and plain. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers[REQUEST_ID_HEADER];
  return typeof given === 'string' && /^[\w.:=/+-]{1,200}$/.test(given)
    ? given
    : `${prefix}-${++count}`;
}
