import { Args, Mutation, Query, Resolver } from '@nestjs/graphql';
import { Allow } from '../../../api/http/allow.js';
import { CodeFlow } from '../code-flow.js';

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

  @Mutation(() => String, {
    description: "Trades the issuer's authorization code, with its PKCE verifier, for a token.",
  })
  @Allow('public')
  redeemAuthorizationCode(
    @Args('code', { type: () => String }) code: string,
    @Args('verifier', { type: () => String }) verifier: string,
    @Args('redirectUri', { type: () => String }) redirectUri: string,
  ): Promise<string> {
    return this.flow.redeem({ code, verifier, redirectUri });
  }
}
