import { Controller, Get, Param, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { JsonObject } from '../../../fhir/json.js';
import { Settings } from '../../../settings.js';
import { Allow } from '../../http/allow.js';
import { sendAsset } from '../../http/assets.js';
import { DeclaredRoutes } from '../../http/declared-routes.js';
import { Exchanges } from '../../http/exchanges.js';
import { originOf } from '../../http/origin.js';
import { queryOf } from '../../http/plain-request.js';
import { openApiDocument } from '../description/openapi.js';
import { Router } from '../router.js';

const DocumentQuery = z.object({
  forms: z.literal('all').optional().describe('List each form of each operation.'),
});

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
  @Exchanges({ query: DocumentQuery, givesMedia: 'application/json' })
  document(@Req() request: FastifyRequest): JsonObject {
    const { forms } = queryOf(request, DocumentQuery);
    return openApiDocument(
      originOf(request, this.settings),
      this.router,
      this.routes.all,
      forms === 'all',
      { sees: this.settings.anonymousAccess },
    );
  }

  @Get(':file')
  @Allow('public')
  asset(@Param('file') file: string, @Res() reply: FastifyReply): Promise<void> {
    return sendAsset(reply, 'openapi', file);
  }
}
