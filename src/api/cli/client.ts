import {
  Canonry,
  ConnectionError,
  UnauthenticatedError,
  type CanonryOptions,
} from '../../client/index.js';
import { messageOf } from '../../fhir/errors.js';
import { stringifyJson } from '../../fhir/json.js';
import { parseStored } from '../../fhir/stored-json.js';
import type { ClientFlags } from './flags.js';
import { patientFetch } from './node-fetch.js';

/** A decimal keeps its digits, or a change from 1.0 to 1.00 would show as none. */
const EXACT_JSON = {
  parse: (text: string) => parseStored(Buffer.from(text)),
  stringify: stringifyJson,
};

export const clientFor = (
  { server, token, fhir }: ClientFlags,
  onWarning?: CanonryOptions['onWarning'],
): Canonry =>
  new Canonry({ server, token, fhir, onWarning, fetch: patientFetch, json: EXACT_JSON });

/** An error's message, and for one of the client's what to do about it on the command line. */
export function explained(error: unknown): string {
  if (error instanceof UnauthenticatedError)
    return `${error.message}\nGive one with --token or CANONRY_TOKEN.`;
  const isDown =
    error instanceof ConnectionError &&
    (error.cause as NodeJS.ErrnoException | undefined)?.code === 'ECONNREFUSED';
  return messageOf(error) + (isDown ? ' Start it with "canonry serve", or give --server.' : '');
}
