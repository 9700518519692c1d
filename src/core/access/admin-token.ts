import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../settings.js';

const LEAST_SAFE_LENGTH = 20;

export const newSecret = (): string => `canonry_${randomBytes(32).toString('base64url')}`;

/** The token of the user `admin`: from the environment, else kept in the data folder. */
@Injectable()
export class AdminToken {
  readonly secret: string;
  readonly file: string | undefined;
  /** Whether this start made it. */
  readonly isNew: boolean = false;

  constructor(settings: Settings) {
    if (settings.adminToken !== undefined) {
      this.secret = settings.adminToken;
      return;
    }
    this.file = join(settings.data, 'admin-token');
    this.secret = existsSync(this.file) ? readFileSync(this.file, 'utf8').trim() : '';
    if (this.secret !== '') return;

    this.secret = newSecret();
    this.isNew = true;
    mkdirSync(settings.data, { recursive: true, mode: 0o700 });
    writeFileSync(this.file, `${this.secret}\n`, { mode: 0o600 });
  }

  /** A warning for the operator, if it is short enough to be guessed. */
  get weakness(): string | undefined {
    if (this.secret.length >= LEAST_SAFE_LENGTH) return undefined;
    return `${this.file ?? 'CANONRY_ADMIN_TOKEN'} is shorter than ${LEAST_SAFE_LENGTH} characters, and could be guessed. "openssl rand -hex 32" makes a safe one.`;
  }
}
