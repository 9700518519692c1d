import type { PublicKeySet, SigningKey } from '../contract/signatures.js';
import type { Connection } from './connection.js';

const PATH = '/api/signing-keys';

export class SigningKeys {
  constructor(private readonly connection: Connection) {}

  /** What signatures are checked against. It takes no token. */
  publicKeys(): Promise<PublicKeySet> {
    return this.connection.json('GET', '/.well-known/jwks.json');
  }

  /** Newest first. It takes an admin. */
  list(): Promise<SigningKey[]> {
    return this.connection.json('GET', PATH);
  }

  /** Makes a new key the current one. Earlier signatures stay valid. It takes an admin. */
  rotate(): Promise<SigningKey> {
    return this.connection.json('POST', PATH, { json: {} });
  }
}
