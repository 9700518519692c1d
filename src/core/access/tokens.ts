import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Token, NewToken } from '../../contract/administration.js';
import { sha256 } from '../../fhir/digest.js';
import { NotFound } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { MEGABYTE } from '../../settings.js';
import { Database } from '../storage/database.js';
import { FreshCache } from '../storage/fresh-cache.js';
import { withoutNul } from '../storage/session.js';
import { TokenEntity, type TokenRow } from './access.entities.js';
import { newSecret } from './admin-token.js';
import { AuditLog } from './audit-log.js';
import {
  actingUser,
  demand,
  ROLES,
  SYSTEM_USER_PREFIX,
  Unauthenticated,
  type Caller,
  type Role,
} from './permissions.js';
import { parseRequest } from './request-schema.js';
import { GenuineTokenRefused } from './sign-in-limit.js';

export const UserName = z
  .string()
  .trim()
  .normalize()
  .regex(/^\P{Cc}{1,200}$/u, 'Use 1 to 200 characters, with no control character')
  .refine(
    (user) => !user.startsWith(SYSTEM_USER_PREFIX),
    `"${SYSTEM_USER_PREFIX}" is kept for the server`,
  );

export const TokenRequest = z.strictObject({
  user: UserName,
  role: z.enum(ROLES),
  expiresAt: z
    .union(
      [z.iso.datetime({ offset: true }), z.iso.date()],
      'Write a date, or a time with its zone, such as 2030-01-31T12:00:00Z',
    )
    .transform((text) => new Date(text).toISOString())
    .nullish(),
});

// A secret is 256 random bits, so a fast hash is as safe as a slow one.
export const hashOfSecret = (secret: string): string => sha256(secret);
const hasExpired = ({ expiresAt }: TokenRow): boolean =>
  expiresAt !== null && Date.parse(expiresAt) <= Date.now();

const callerWith = ({ id, user, role }: TokenRow): Caller => ({
  user,
  role: role as Role,
  sees: 'all',
  tokenId: id,
});

const cacheKey = (hash: string): string => `token ${hash}`;
const shown = ({ hash, ...token }: TokenRow): Token => token;

@Injectable()
export class Tokens {
  private readonly cache: FreshCache<TokenRow>;

  constructor(
    private readonly database: Database,
    private readonly audit: AuditLog,
  ) {
    this.cache = new FreshCache(database, MEGABYTE, () => 500);
  }

  async holderOf(hash: string): Promise<Caller> {
    const token = await this.cache.get(
      cacheKey(hash),
      async () =>
        (await this.database.session.manager.findOneBy(TokenEntity, { hash })) ?? undefined,
    );
    if (token === undefined) throw new Unauthenticated('The token is unknown, or was revoked.');
    if (hasExpired(token))
      throw new GenuineTokenRefused(`The token expired at ${token.expiresAt ?? ''}.`);
    return callerWith(token);
  }

  /** Nothing, unless the token is in the cache and valid. */
  holderAtHand(hash: string): Caller | undefined {
    const token = this.cache.peek(cacheKey(hash));
    return token === undefined || hasExpired(token) ? undefined : callerWith(token);
  }

  /** The only time that the secret is shown. */
  async create(caller: Caller, request: unknown): Promise<NewToken> {
    const admin = actingUser(caller, 'manage-tokens');
    const { user, role, expiresAt = null } = parseRequest(TokenRequest, request);
    const secret = newSecret();
    const row = {
      id: randomUUID(),
      hash: hashOfSecret(secret),
      user,
      role,
      createdAt: new Date().toISOString(),
      expiresAt,
    };
    await this.database.write(async ({ manager }) => {
      await manager.insert(TokenEntity, row);
      await this.audit.record(admin, 'create-token', { id: row.id }, `${user} as ${role}`);
    });
    return { ...shown(row), token: secret };
  }

  async list(caller: Caller): Promise<Token[]> {
    demand(caller, 'manage-tokens');
    const rows = await this.database.session.manager.find(TokenEntity, {
      order: { createdAt: 'ASC', id: 'ASC' },
    });
    return rows.map(shown);
  }

  async revoke(caller: Caller, id: string): Promise<void> {
    const admin = actingUser(caller, 'manage-tokens');
    await this.database.write(async ({ manager, changed }) => {
      const token = await manager.findOneBy(TokenEntity, { id: withoutNul(id) });
      if (token === null) throw new NotFound(`There is no token with the id ${quoted(id)}.`);
      await manager.delete(TokenEntity, { id: token.id });
      await this.audit.record(
        admin,
        'revoke-token',
        { id: token.id },
        `${token.user} as ${token.role}`,
      );
      changed.add(cacheKey(token.hash));
    });
  }
}
