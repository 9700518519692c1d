import type { NewToken, Token } from '../contract/administration.js';
import { type Connection, pathStep } from './connection.js';

const PATH = '/api/tokens';

/** It takes an admin. */
export class Tokens {
  constructor(private readonly connection: Connection) {}

  create(json: { user: string; role: string; expiresAt?: string | undefined }): Promise<NewToken> {
    return this.connection.json('POST', PATH, { json });
  }

  list(): Promise<Token[]> {
    return this.connection.json('GET', PATH);
  }

  async revoke(id: string): Promise<void> {
    await this.connection.send('DELETE', `${PATH}/${pathStep(id)}`);
  }
}
