import { Args, Context, ID, Mutation, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { AuditLog } from '../../../core/access/audit-log.js';
import { ACTIONS, may } from '../../../core/access/permissions.js';
import { Teams } from '../../../core/access/teams/teams.js';
import { Tokens } from '../../../core/access/tokens.js';
import { Settings } from '../../../settings.js';
import { Allow } from '../../http/allow.js';
import { given, keyAfter, PageArgs, pageSizeOf, type Optional } from '../arguments.js';
import { RequestContext } from '../request-context.js';
import {
  AuditChain,
  AuditConnection,
  AuditFilter,
  NewToken,
  TokenType,
  Viewer,
} from '../types/access.js';

@Resolver(() => Viewer)
export class AccessResolver {
  constructor(
    private readonly service: Tokens,
    private readonly audit: AuditLog,
    private readonly allTeams: Teams,
    private readonly settings: Settings,
  ) {}

  @Query(() => Viewer)
  @Allow('public')
  viewer(@Context() { caller }: RequestContext): Viewer {
    return {
      user: caller.user,
      role: caller.role,
      permissions: ACTIONS.filter((action) => may(caller, action)),
    };
  }

  @ResolveField(() => [String], { description: 'The names of the teams that it is in.' })
  async teams(@Context() { caller }: RequestContext): Promise<string[]> {
    return (await this.allTeams.rules()).joinedBy(caller).map(({ name }) => name);
  }

  @Query(() => [TokenType])
  @Allow('manage-tokens')
  tokens(@Context() { caller }: RequestContext): Promise<TokenType[]> {
    return this.service.list(caller);
  }

  @Mutation(() => NewToken)
  @Allow('manage-tokens')
  createToken(
    @Context() { caller }: RequestContext,
    @Args('user') user: string,
    @Args('role', { description: 'reader, author, reviewer or admin.' }) role: string,
    @Args('expiresAt', { type: () => String, nullable: true }) expiresAt: Optional<string>,
  ): Promise<NewToken> {
    return this.service.create(caller, { user, role, expiresAt });
  }

  @Mutation(() => Boolean)
  @Allow('manage-tokens')
  async revokeToken(
    @Context() { caller }: RequestContext,
    @Args('id', { type: () => ID }) id: string,
  ): Promise<boolean> {
    await this.service.revoke(caller, id);
    return true;
  }

  @Query(() => AuditChain, {
    description: 'Follows the chain of hashes through the whole audit log.',
  })
  @Allow('read-audit')
  auditChain(@Context() { caller }: RequestContext): Promise<AuditChain> {
    return this.audit.verify(caller);
  }

  @Query(() => AuditConnection, { description: 'Newest first.' })
  @Allow('read-audit')
  async auditLog(
    @Context() { caller }: RequestContext,
    @Args('filter', { type: () => AuditFilter, nullable: true }) filter: Optional<AuditFilter>,
    @Args() page: PageArgs,
  ): Promise<AuditConnection> {
    const count = pageSizeOf(page, this.settings);
    const found = await this.audit.list(
      caller,
      given<Partial<AuditFilter>>(filter ?? {}),
      count + 1,
      keyAfter(page),
    );
    const nodes = found.slice(0, count);
    return {
      nodes,
      pageInfo: { hasNextPage: found.length > count, endCursor: nodes.at(-1)?.sequence.toString() },
    };
  }
}
