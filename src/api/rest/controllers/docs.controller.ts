import { Controller, Get, Param, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { JsonObject } from '../../../fhir/json.js';
import { Settings } from '../../../settings.js';
import { Allow } from '../../http/allow.js';
import { sendAsset } from '../../http/assets.js';
import { DeclaredRoutes } from '../../http/declared-routes.js';
import { originOf } from '../../http/origin.js';
import { openApiDocument } from '../description/openapi.js';
import { Router } from '../router.js';

@Controller('docs')
export class DocsController {
  constructor(
    private readonly router: Router,
    private readonly routes: DeclaredRoutes,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Allow('public')
  page(@Res() reply: FastifyReply): Promise<void> {
    return sendAsset(reply, 'openapi', 'index.html');
  }

  @Get('openapi.json')
  @Allow('public', 'Gives this description.')
  document(@Req() request: FastifyRequest): JsonObject {
    return openApiDocument(originOf(request, this.settings), this.router, this.routes.all);
  }

  @Get(':file')
  @Allow('public')
  asset(@Param('file') file: string, @Res() reply: FastifyReply): Promise<void> {
    return sendAsset(reply, 'openapi', file);
  }
}
