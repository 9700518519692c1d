// A signature as text: a compact JWS, or `JWS~DISCLOSURE~` with the names.
import type { KeyObject } from 'node:crypto';
import { Unreadable } from '../../fhir/errors.js';
import { hashOfDisclosure, recordIn, type ReviewRecord } from './disclosure.js';
import { Statement } from './statement.js';

export const ALGORITHM = 'EdDSA';

export interface Signed {
  jws: string;
  disclosure: string | null;
}

/** What a signature says. Whether it is genuine is another question. */
export interface OpenedSignature extends Signed {
  keyId: string;
  statement: Statement;
  record: ReviewRecord | undefined;
}

export const textOf = ({ jws, disclosure }: Signed): string =>
  disclosure === null ? jws : `${jws}~${disclosure}~`;

export function signedIn(text: string): Signed {
  const [, jws, disclosure = null] = /^([^~]+)(?:~([^~]+)~)?$/.exec(text) ?? [];
  return { jws: jws ?? '', disclosure };
}

export async function sign(statement: Statement, key: KeyObject, keyId: string): Promise<string> {
  const { CompactSign } = await import('jose');
  return new CompactSign(Buffer.from(JSON.stringify(statement)))
    .setProtectedHeader({ alg: ALGORITHM, kid: keyId })
    .sign(key);
}

export async function openSignature({ jws, disclosure }: Signed): Promise<OpenedSignature> {
  const { decodeJwt, decodeProtectedHeader } = await import('jose');
  let opened: OpenedSignature;
  try {
    const [{ kid }, statement] = [decodeProtectedHeader(jws), Statement.parse(decodeJwt(jws))];
    const record = disclosure === null ? undefined : recordIn(disclosure);
    opened = { jws, disclosure, keyId: typeof kid === 'string' ? kid : '', statement, record };
  } catch {
    throw new Unreadable('It cannot be read as a signature.');
  }
  const hashes = opened.statement.kind === 'release' ? opened.statement._sd : [];
  if (disclosure !== null && !hashes.includes(hashOfDisclosure(disclosure)))
    throw new Unreadable('Its record of who approved is not the one that was signed.');
  return opened;
}

export async function isGenuine(jws: string, key: KeyObject): Promise<boolean> {
  const { compactVerify, errors } = await import('jose');
  // Decoding drops the last character's spare bits, so several texts would pass for one signature.
  const signature = jws.slice(jws.lastIndexOf('.') + 1);
  if (Buffer.from(signature, 'base64url').toString('base64url') !== signature) return false;
  try {
    await compactVerify(jws, key, { algorithms: [ALGORITHM] });
    return true;
  } catch (error) {
    if (error instanceof errors.JOSEError) return false;
    throw error;
  }
}
