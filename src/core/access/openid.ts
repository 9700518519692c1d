import { Injectable } from '@nestjs/common';
import type { JWTPayload, JWTVerifyGetKey } from 'jose';
import { messageOf, Refusal } from '../../fhir/errors.js';
import { asObject } from '../../fhir/json.js';
import { Settings } from '../../settings.js';
import {
  Forbidden,
  ROLES,
  SYSTEM_USER_PREFIX,
  Unauthenticated,
  type SignedIn,
} from './permissions.js';
import { roleIn } from './role-claim.js';
import { GenuineTokenRefused } from './sign-in-limit.js';

const TIMEOUT_MS = 5000;
// A token under a key that is not known has the keys fetched again, but no more often than this.
const REFETCH_KEYS_MS = 1000;
const CLOCK_TOLERANCE_S = 5;
const FAULTS_OF_THE_ISSUER = new Set([
  undefined,
  'ERR_JWKS_TIMEOUT',
  'ERR_JWKS_INVALID',
  'ERR_JOSE_GENERIC',
]);
// jose reads the claims only once the signature holds.
const FAULTS_OF_THE_CLAIMS = new Set<string | undefined>([
  'ERR_JWT_EXPIRED',
  'ERR_JWT_CLAIM_VALIDATION_FAILED',
]);

export const looksLikeJwt = (secret: string): boolean => /^[\w-]+\.[\w-]+\.[\w-]*$/.test(secret);

/** A claim by its whole name, which may be a url, or else by a path with dots. */
const claimIn = (payload: JWTPayload, name: string): unknown =>
  payload[name] ??
  name.split('.').reduce<unknown>((value, step) => asObject(value)?.[step], payload);

/** Checks JWTs against the keys of the configured OpenID Connect issuer. */
@Injectable()
export class OpenId {
  private keys: Promise<JWTVerifyGetKey> | undefined;

  constructor(private readonly settings: Settings) {}

  get isConfigured(): boolean {
    return this.settings.oidcIssuer !== undefined;
  }

  async identify(token: string): Promise<SignedIn> {
    const { oidcRoleClaim, oidcUserClaim } = this.settings;
    const payload = await this.verify(token);
    const user = claimIn(payload, oidcUserClaim);
    if (
      typeof user !== 'string' ||
      !/^\P{Cc}{1,255}$/u.test(user) ||
      user.startsWith(SYSTEM_USER_PREFIX)
    ) {
      throw new GenuineTokenRefused(`The JWT names no user in its claim "${oidcUserClaim}".`);
    }
    const role = roleIn(oidcRoleClaim, claimIn(payload, oidcRoleClaim));
    if (role === undefined)
      throw new Forbidden(
        `The JWT's claim "${oidcRoleClaim}" has none of the roles ${ROLES.join(', ')}.`,
      );
    return { user: user.normalize(), role, sees: 'all' };
  }

  private async verify(token: string): Promise<JWTPayload> {
    const { oidcIssuer: issuer, oidcAudience: audience } = this.settings;
    const { jwtVerify, errors } = await import('jose');
    const keys: JWTVerifyGetKey = async (header, parts) =>
      (await (this.keys ??= this.discover()))(header, parts);
    try {
      return (
        await jwtVerify(token, keys, {
          issuer,
          audience,
          requiredClaims: ['exp'],
          clockTolerance: CLOCK_TOLERANCE_S,
        })
      ).payload;
    } catch (error) {
      const code = error instanceof errors.JOSEError ? error.code : undefined;
      if (!FAULTS_OF_THE_ISSUER.has(code)) {
        const Refused = FAULTS_OF_THE_CLAIMS.has(code) ? GenuineTokenRefused : Unauthenticated;
        throw new Refused(`The JWT is refused: ${messageOf(error)}.`);
      }
      this.keys = undefined;
      throw new Refusal('unavailable', {
        code: 'transient',
        message: `The keys of ${issuer ?? ''} cannot be had: ${messageOf(error)}. Try again.`,
      });
    }
  }

  private async discover(): Promise<JWTVerifyGetKey> {
    const issuer = this.settings.oidcIssuer ?? '';
    const response = await fetch(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`, {
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const { issuer: named, jwks_uri: keysAt } =
      asObject(response.ok ? await response.json() : undefined) ?? {};
    if (named !== issuer || typeof keysAt !== 'string')
      throw new Error('its OpenID configuration is missing, or is that of another issuer');
    return (await import('jose')).createRemoteJWKSet(new URL(keysAt), {
      cooldownDuration: REFETCH_KEYS_MS,
      timeoutDuration: TIMEOUT_MS,
    });
  }
}
