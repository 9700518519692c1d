import type { KeyObject } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { CommandFailed } from '../../../../api/cli/output.js';
import { reasonOfSystemError, Refusal } from '../../../../fhir/errors.js';
import { asObject, asString, objectsIn, type Json } from '../../../../fhir/json.js';
import { parseJson } from '../../../../fhir/json-parser.js';
import { collect } from '../../../../fhir/text/byte-streams.js';
import { decodeText } from '../../../../fhir/text/text.js';
import { MEGABYTE } from '../../../../settings.js';
import { keyIdOf, publicKeyOf } from '../../../signatures/keys/key-forms.js';

/** By thumbprint. The `kid` that a file states is not believed. */
export type TrustedKeys = ReadonlyMap<string, KeyObject>;

const WHERE = "A repository's public keys are at /.well-known/jwks.json.";

async function jsonIn(path: string): Promise<Json> {
  try {
    const bytes = await collect(createReadStream(path, { end: MEGABYTE }), MEGABYTE);
    if (bytes !== undefined) return parseJson(decodeText(bytes), { maxDepth: 8 });
  } catch (error) {
    const reason = error instanceof Refusal ? error.message : reasonOfSystemError(error);
    throw new CommandFailed(`The keys in ${path} cannot be read. ${reason} ${WHERE}`);
  }
  throw new CommandFailed(`${path} is over 1 MB, which is too large for a file of keys. ${WHERE}`);
}

/** Each file is a JWK Set or one JWK. Keys of other kinds are passed over, as RFC 7517 asks. */
export async function readTrustedKeys(paths: readonly string[]): Promise<TrustedKeys> {
  const keys = new Map<string, KeyObject>();
  for (const path of paths) {
    const json = await jsonIn(path);
    const usable = objectsIn([asObject(json)?.keys ?? json].flat()).filter(
      ({ kty, crv }) => kty === 'OKP' && crv === 'Ed25519',
    );
    if (usable.length === 0)
      throw new CommandFailed(`${path} holds no Ed25519 public key. ${WHERE}`);
    for (const [index, jwk] of usable.entries()) {
      const x = asString(jwk.x) ?? '';
      if (!/^[\w-]{43}$/.test(x))
        throw new CommandFailed(
          `Ed25519 key ${index + 1} in ${path} is damaged: its "x" is no public key.`,
        );
      keys.set(await keyIdOf(x), publicKeyOf(x));
    }
  }
  return keys;
}
