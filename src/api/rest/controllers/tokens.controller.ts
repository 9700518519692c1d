import { Controller, Delete, Get, Header, HttpCode, Param, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Token, NewToken } from '../../../contract/administration.js';
import type { Caller } from '../../../core/access/permissions.js';
import { Tokens, TokenRequest } from '../../../core/access/tokens.js';
import { Settings } from '../../../settings.js';
import { Allow, CurrentCaller } from '../../http/allow.js';
import { Exchanges } from '../../http/exchanges.js';
import { jsonOfBody } from '../../http/request-body.js';

@Controller('api/tokens')
export class TokensController {
  constructor(
    private readonly tokens: Tokens,
    private readonly settings: Settings,
  ) {}

  @Post()
  @Allow(
    'manage-tokens',
    'Makes a token from {"user", "role", "expiresAt"?}, and shows it this once.',
  )
  @Header('cache-control', 'no-store')
  @Exchanges({ body: TokenRequest, gives: 'NewToken' })
  async create(@CurrentCaller() caller: Caller, @Req() request: FastifyRequest): Promise<NewToken> {
    return this.tokens.create(caller, await jsonOfBody(request.raw, this.settings));
  }

  @Get()
  @Allow('manage-tokens', 'Lists the tokens, without their secrets.')
  @Exchanges({ gives: ['Token'] })
  list(@CurrentCaller() caller: Caller): Promise<Token[]> {
    return this.tokens.list(caller);
  }

  @Delete(':id')
  @HttpCode(204)
  @Allow('manage-tokens', 'Revokes a token at once.')
  revoke(@CurrentCaller() caller: Caller, @Param('id') id: string): Promise<void> {
    return this.tokens.revoke(caller, id);
  }
}
