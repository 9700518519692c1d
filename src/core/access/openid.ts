import { Injectable } from '@nestjs/common';
import type { JWTPayload, JWTVerifyGetKey } from 'jose';
import type { Configuration } from 'openid-client';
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
const REDISCOVER_MS = 5000;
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

const MISCONFIGURED = 'its OpenID configuration is missing, or is that of another issuer';
const FAULTS_OF_THE_CONFIGURATION = new Set<string | undefined>([
  'OAUTH_RESPONSE_IS_NOT_CONFORM',
  'OAUTH_INVALID_RESPONSE',
]);

export const looksLikeJwt = (secret: string): boolean => /^[\w-]+\.[\w-]+\.[\w-]*$/.test(secret);

/** A claim by its whole name, which may be a url, or else by a path with dots. */
const claimIn = (payload: JWTPayload, name: string): unknown =>
  payload[name] ??
  name.split('.').reduce<unknown>((value, step) => asObject(value)?.[step], payload);

/** Discovers the configured OpenID Connect issuer, and checks JWTs against its keys. */
@Injectable()
export class OpenId {
  private discovered: Configuration | undefined;
  private recent: Promise<Configuration> | undefined;
  private keys: Promise<JWTVerifyGetKey> | undefined;

  constructor(private readonly settings: Settings) {}

  get isConfigured(): boolean {
    return this.settings.oidcIssuer !== undefined;
  }

  /** The issuer's endpoints, as last discovered. */
  async configuration(): Promise<Configuration> {
    return this.discovered ?? this.discover();
  }

  /** For what anyone may ask at any rate. A failure is remembered as long as a success. */
  recentConfiguration(): Promise<Configuration> {
    return (this.recent ??= this.discover().finally(() =>
      setTimeout(() => (this.recent = undefined), REDISCOVER_MS).unref(),
    ));
  }

  private async discover(): Promise<Configuration> {
    const { oidcIssuer: issuer = '', oidcClientId, oidcAudience = '' } = this.settings;
    const client = await import('openid-client');
    const address = new URL(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`);
    const configuration = await client
      // It wants a client's id even where only the keys are used.
      .discovery(address, oidcClientId || oidcAudience, undefined, client.None(), {
        timeout: TIMEOUT_MS / 1000,
        // eslint-disable-next-line @typescript-eslint/no-deprecated -- an issuer may be on http://
        execute: [client.allowInsecureRequests],
        // Unlike its own, this follows a redirect.
        [client.customFetch]: (url, { headers, signal }) => fetch(url, { headers, signal }),
      })
      .catch((error: unknown) => {
        if (error instanceof client.ClientError && FAULTS_OF_THE_CONFIGURATION.has(error.code))
          throw new Error(MISCONFIGURED, { cause: error });
        throw error;
      });
    // To the letter, as the `iss` of a token is compared.
    if (configuration.serverMetadata().issuer !== issuer) throw new Error(MISCONFIGURED);
    return (this.discovered = configuration);
  }

  /** After a failure, since the issuer's endpoints may have moved. */
  forgetConfiguration(): void {
    this.discovered = undefined;
  }

  async identify(token: string): Promise<SignedIn> {
    const { oidcRoleClaim, oidcUserClaim, oidcTeamClaim } = this.settings;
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
    const groups = [oidcTeamClaim === undefined ? [] : claimIn(payload, oidcTeamClaim)]
      .flat()
      .flatMap((item) => (typeof item === 'string' ? item.normalize() : []));
    return { user: user.normalize(), role, sees: 'all', groups };
  }

  private async verify(token: string): Promise<JWTPayload> {
    const { oidcIssuer: issuer, oidcAudience: audience } = this.settings;
    const { jwtVerify, errors } = await import('jose');
    const keys: JWTVerifyGetKey = async (header, parts) =>
      (await (this.keys ??= this.findKeys()))(header, parts);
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
      this.forgetConfiguration();
      throw new Refusal('unavailable', {
        code: 'transient',
        message: `The keys of ${issuer ?? ''} cannot be had: ${messageOf(error)}. Try again.`,
      });
    }
  }

  private async findKeys(): Promise<JWTVerifyGetKey> {
    const keysAt = (await this.configuration()).serverMetadata().jwks_uri;
    if (typeof keysAt !== 'string') throw new Error(MISCONFIGURED);
    return (await import('jose')).createRemoteJWKSet(new URL(keysAt), {
      cooldownDuration: REFETCH_KEYS_MS,
      timeoutDuration: TIMEOUT_MS,
    });
  }
}
