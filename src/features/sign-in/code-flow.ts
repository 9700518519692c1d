import { Injectable } from '@nestjs/common';
import { looksLikeJwt, OpenId } from '../../core/access/openid.js';
import { Unauthenticated } from '../../core/access/permissions.js';
import { messageOf, NotSupported, Refusal } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { asObject, asString, type JsonObject } from '../../fhir/json.js';
import { Settings } from '../../settings.js';

const TIMEOUT_MS = 5000;

export interface Grant {
  code: string;
  verifier: string;
  redirectUri: string;
}

/**
 * The server's half of the authorization code flow with PKCE. It talks to the issuer on the
 * page's behalf, so that the page need not be allowed to connect to another host.
 */
@Injectable()
export class CodeFlow {
  constructor(
    private readonly settings: Settings,
    private readonly openId: OpenId,
  ) {}

  /** Where to send the browser, still without its state, challenge and return address. */
  async authorizationUrl(): Promise<string | undefined> {
    const { oidcClientId, oidcScope, oidcAudience = '' } = this.settings;
    if (oidcClientId === undefined) return undefined;
    const url = new URL(await this.endpoint('authorization_endpoint'));
    const query = {
      response_type: 'code',
      client_id: oidcClientId,
      scope: oidcScope,
      audience: oidcAudience,
    };
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
    return url.href;
  }

  /** Gives a token that this server accepts: the access token, or else the ID token. */
  async redeem({ code, verifier, redirectUri }: Grant): Promise<string> {
    const { oidcClientId } = this.settings;
    if (oidcClientId === undefined)
      throw new NotSupported('Signing in through an issuer needs --oidc-client-id.');
    const answer = await this.ask(await this.endpoint('token_endpoint'), {
      method: 'POST',
      redirect: 'error',
      body: new URLSearchParams({
        grant_type: 'authorization_code',
        client_id: oidcClientId,
        code,
        code_verifier: verifier,
        redirect_uri: redirectUri,
      }),
    });
    const refusals: unknown[] = [];
    for (const token of [answer.access_token, answer.id_token]) {
      if (typeof token !== 'string' || !looksLikeJwt(token)) continue;
      try {
        await this.openId.identify(token);
        return token;
      } catch (error) {
        refusals.push(error);
      }
    }
    if (refusals.length > 0) throw refusals[0];
    throw new Unauthenticated(
      `The issuer gave no JWT for this code: ${quoted(asString(answer.error) ?? 'no reason given')}.`,
    );
  }

  private async endpoint(name: string): Promise<string> {
    const issuer = this.settings.oidcIssuer ?? '';
    const configuration = await this.ask(
      `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`,
    );
    const address = asString(configuration[name]) ?? '';
    if (configuration.issuer === issuer && /^https?:\/\//.test(address) && URL.canParse(address))
      return address;
    throw this.unavailable(`its OpenID configuration has no ${name}, or is that of another issuer`);
  }

  private async ask(url: string, init?: RequestInit): Promise<JsonObject> {
    try {
      const response = await fetch(url, { ...init, signal: AbortSignal.timeout(TIMEOUT_MS) });
      return asObject(await response.json()) ?? {};
    } catch (error) {
      throw this.unavailable(messageOf(error));
    }
  }

  private unavailable(reason: string): Refusal {
    return new Refusal('unavailable', {
      code: 'transient',
      message: `Signing in through ${this.settings.oidcIssuer ?? ''} is not possible now: ${reason}.`,
    });
  }
}
