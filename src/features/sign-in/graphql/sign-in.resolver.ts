import { Args, Context, Mutation, Query, Resolver } from '@nestjs/graphql';
import type { FastifyReply } from 'fastify';
import { Allow } from '../../../api/http/allow.js';
import { CodeFlow } from '../code-flow.js';

const REFRESH_TOKEN_HEADER = 'canonry-refresh-token';

@Resolver()
export class SignInResolver {
  constructor(private readonly flow: CodeFlow) {}

  @Query(() => String, {
    nullable: true,
    description: 'Where a browser starts to sign in through OpenID Connect. Null if not set up.',
  })
  @Allow('public')
  authorizationUrl(): Promise<string | undefined> {
    return this.flow.authorizationUrl();
  }

  /** With an empty code, it redeems the refresh token in the request's header. */
  @Mutation(() => String, {
    description: "Trades the issuer's authorization code, with its PKCE verifier, for a token.",
  })
  @Allow('public')
  async redeemAuthorizationCode(
    @Args('code', { type: () => String }) code: string,
    @Args('verifier', { type: () => String }) verifier: string,
    @Args('redirectUri', { type: () => String }) redirectUri: string,
    // Not `@Context('reply')`: Nest awaits each argument, and a reply settles only once it is sent.
    @Context() { reply }: { reply: FastifyReply },
  ): Promise<string> {
    const { headers, ip } = reply.request;
    const sent = headers[REFRESH_TOKEN_HEADER];
    const { token, refreshToken } = await (code === '' && typeof sent === 'string' && sent !== ''
      ? this.flow.refresh(sent, ip)
      : this.flow.redeem({ code, verifier, redirectUri }));
    if (refreshToken !== undefined) void reply.header(REFRESH_TOKEN_HEADER, refreshToken);
    return token;
  }
}
