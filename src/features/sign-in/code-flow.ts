import { Injectable } from '@nestjs/common';
import type * as OpenIdClient from 'openid-client';
import { Authenticator } from '../../core/access/authenticator.js';
import { looksLikeJwt, OpenId } from '../../core/access/openid.js';
import { Unauthenticated } from '../../core/access/permissions.js';
import { messageOf, NotSupported, Refusal } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { Settings } from '../../settings.js';
import { CANDIDATES, fetchTokens } from './token-endpoint.js';

export interface Grant {
  code: string;
  verifier: string;
  redirectUri: string;
}

export interface IssuedTokens {
  /** One that this server accepts: the access token, or else the ID token. */
  token: string;
  refreshToken: string | undefined;
}

type TokenRequest = (
  client: typeof OpenIdClient,
  configuration: OpenIdClient.Configuration,
) => Promise<OpenIdClient.TokenEndpointResponse>;

const noJwtFor = (what: string, reason = 'no reason given') =>
  new Unauthenticated(`The issuer gave no JWT for this ${what}: ${quoted(reason)}.`);

/**
 * The server's half of the authorization code flow with PKCE. It talks to the issuer on the
 * page's behalf, so that the page need not be allowed to connect to another host.
 */
@Injectable()
export class CodeFlow {
  constructor(
    private readonly settings: Settings,
    private readonly openId: OpenId,
    private readonly authenticator: Authenticator,
  ) {}

  /** Where to send the browser, still without its state, challenge and return address. */
  async authorizationUrl(): Promise<string | undefined> {
    const { oidcClientId, oidcScope: scope, oidcAudience: audience = '' } = this.settings;
    if (oidcClientId === undefined) return undefined;
    const { buildAuthorizationUrl } = await import('openid-client');
    try {
      // Not the one that is kept, since the server would never learn that this endpoint is down or has moved.
      return buildAuthorizationUrl(await this.openId.recentConfiguration(), { scope, audience })
        .href;
    } catch (error) {
      throw this.unavailable(error);
    }
  }

  redeem({ code, verifier, redirectUri }: Grant): Promise<IssuedTokens> {
    // `authorizationCodeGrant` wants the whole address that the issuer led back to. The page has that.
    return this.obtain('code', (client, configuration) =>
      client.genericGrantRequest(configuration, 'authorization_code', {
        code,
        code_verifier: verifier,
        redirect_uri: redirectUri,
      }),
    );
  }

  /** A refresh token that the issuer refuses counts as a guess from `address`. */
  async refresh(sent: string, address: string): Promise<IssuedTokens> {
    const { token, refreshToken = sent } = await this.authenticator.limited(address, sent, () =>
      this.obtain('refresh token', (client, configuration) =>
        client.refreshTokenGrant(configuration, sent),
      ),
    );
    return { token, refreshToken };
  }

  private async obtain(what: string, request: TokenRequest): Promise<IssuedTokens> {
    if (this.settings.oidcClientId === undefined)
      throw new NotSupported('Signing in through an issuer needs --oidc-client-id.');
    const client = await import('openid-client');
    let answer: OpenIdClient.TokenEndpointResponse;
    try {
      const configuration = await this.openId.configuration();
      configuration[client.customFetch] = fetchTokens;
      answer = await request(client, configuration);
    } catch (error) {
      // What looks like a refusal may be an endpoint that has moved.
      this.openId.forgetConfiguration();
      throw error instanceof client.ResponseBodyError
        ? noJwtFor(what, error.error)
        : this.unavailable(error);
    }
    const refusals: unknown[] = [];
    for (const token of (answer[CANDIDATES] as string[]).filter(looksLikeJwt)) {
      try {
        await this.openId.identify(token);
        return { token, refreshToken: answer.refresh_token };
      } catch (error) {
        refusals.push(error);
      }
    }
    throw refusals.length > 0 ? refusals[0] : noJwtFor(what);
  }

  private unavailable(error: unknown): Refusal {
    // openid-client says only "something went wrong" of an error that it does not know.
    const { cause } = error as Error;
    const reason = messageOf(cause instanceof SyntaxError ? cause : error);
    return new Refusal('unavailable', {
      code: 'transient',
      message: `Signing in through ${this.settings.oidcIssuer ?? ''} is not possible now: ${reason}.`,
    });
  }
}
