import { Injectable } from '@nestjs/common';
import { RequestScope } from '../../fhir/work/request-scope.js';
import { Settings } from '../../settings.js';
import { AdminToken } from './admin-token.js';
import { looksLikeJwt, OpenId } from './openid.js';
import { Unauthenticated, type Caller } from './permissions.js';
import { SignInLimit } from './sign-in-limit.js';
import { hashOfSecret, Tokens } from './tokens.js';

const ADMIN: Caller = { user: 'admin', role: 'admin', sees: 'all' };

interface Request {
  headers: { authorization?: string | undefined };
  socket: object;
}

/** Says who is calling. */
@Injectable()
export class Authenticator {
  private readonly anonymous: Caller;
  private readonly adminHash: string;
  private readonly limit: SignInLimit;
  private readonly lastSignIns = new WeakMap<object, { authorization: string; hash: string }>();
  private readonly vouchedFor = new WeakMap<object, Caller>();

  constructor(
    private readonly tokens: Tokens,
    private readonly openId: OpenId,
    settings: Settings,
    adminToken: AdminToken,
  ) {
    this.anonymous = { sees: settings.anonymousAccess };
    this.adminHash = hashOfSecret(adminToken.secret);
    this.limit = new SignInLimit(settings.maxFailedSignIns);
  }

  /** A bad token is refused, never taken as no token. */
  identify(request: Request & { ip: string }): Promise<Caller> | Caller {
    const scope = RequestScope.current;
    const noted = (caller: Caller) => {
      if (scope) scope.requester = { name: caller.user ?? request.ip, hasToken: !!caller.role };
      return caller;
    };
    const { authorization } = request.headers;
    const vouched = this.vouchedFor.get(request.socket);
    if (vouched !== undefined || authorization === undefined)
      return noted(vouched ?? this.anonymous);
    const secret = /^Bearer +(\S.*)$/i.exec(authorization)?.[1];
    if (secret === undefined)
      throw new Unauthenticated('The Authorization header must be "Bearer" and a token.');
    const hash = hashOfSecret(secret);
    return this.limit.attempt(request.ip, hash, async () => {
      const caller = await this.holderOf(secret, hash);
      this.lastSignIns.set(request.socket, { authorization, hash });
      return noted(caller);
    });
  }

  /** On a worker: the main thread has identified the caller on this connection. */
  vouch(socket: object, caller: Caller): void {
    this.vouchedFor.set(socket, caller);
  }

  /** Holds the use of a secret that is no bearer token to the same limit on guesses. */
  limited<T>(address: string, secret: string, use: () => Promise<T>): Promise<T> {
    return this.limit.attempt(address, `other ${hashOfSecret(secret)}`, use);
  }

  /** Without waiting: a caller with no token, or with the one that last signed in on this connection and still holds. */
  callerAtHand({ headers: { authorization }, socket }: Request): Caller | undefined {
    if (authorization === undefined) return this.anonymous;
    const last = this.lastSignIns.get(socket);
    if (last?.authorization !== authorization) return undefined;
    return last.hash === this.adminHash ? ADMIN : this.tokens.holderAtHand(last.hash);
  }

  private holderOf(secret: string, hash: string): Promise<Caller> | Caller {
    if (hash === this.adminHash) return ADMIN;
    return this.openId.isConfigured && looksLikeJwt(secret)
      ? this.openId.identify(secret)
      : this.tokens.holderOf(hash);
  }
}
