import { createPrivateKey, createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import { Unreadable } from '../../../fhir/errors.js';

const CURVE = { kty: 'OKP', crv: 'Ed25519' } as const;

/** All that is kept of a public key: the `x` of its JWK. */
export const publicPartOf = (privateKey: KeyObject): string =>
  createPublicKey(privateKey).export({ format: 'jwk' }).x as string;

export const jwkOf = (x: string) => ({ ...CURVE, x });

export const publicKeyOf = (x: string): KeyObject =>
  createPublicKey({ key: jwkOf(x), format: 'jwk' });

export const keyIdOf = async (x: string): Promise<string> =>
  (await import('jose')).calculateJwkThumbprint(jwkOf(x));

export const pemOf = (privateKey: KeyObject): string =>
  privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();

function parsed(text: string): KeyObject {
  if (text.startsWith('{'))
    return createPrivateKey({ key: JSON.parse(text) as JsonWebKey, format: 'jwk' });
  // In an environment variable, a PEM's line ends are often spaces, or "\n" in two characters.
  const base64 = text.replace(/-----[A-Z ]+-----|\\[rn]|\s/g, '');
  return createPrivateKey({ key: Buffer.from(base64, 'base64'), format: 'der', type: 'pkcs8' });
}

/** Takes PEM or a JWK. No error quotes the text, since errors are logged. */
export function readPrivateKey(text: string, place: string): KeyObject {
  let key: KeyObject | undefined;
  try {
    key = parsed(text.trim());
  } catch {
    key = undefined;
  }
  if (key?.asymmetricKeyType === 'ed25519') return key;
  throw new Unreadable(
    `${place} holds no Ed25519 private key, as PEM or as a JWK. "openssl genpkey -algorithm ed25519" makes one.`,
  );
}
