import { Controller, Delete, Get, Header, HttpCode, Param, Post, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Allow, CurrentCaller } from '../../../api/http/allow.js';
import { Exchanges } from '../../../api/http/exchanges.js';
import { jsonOfBody } from '../../../api/http/request-body.js';
import type { Delivery, Webhook, NewWebhook } from '../../../contract/administration.js';
import type { Caller } from '../../../core/access/permissions.js';
import { Settings } from '../../../settings.js';
import { Webhooks, WebhookRequest } from '../webhooks.js';

@Controller('api/webhooks')
export class WebhooksController {
  constructor(
    private readonly webhooks: Webhooks,
    private readonly settings: Settings,
  ) {}

  @Post()
  @Allow(
    'manage-webhooks',
    'Sets a webhook from {"url", "events"?}, and shows its secret this once.',
  )
  @Header('cache-control', 'no-store')
  @Exchanges({ body: WebhookRequest, gives: 'NewWebhook' })
  async create(
    @CurrentCaller() caller: Caller,
    @Req() request: FastifyRequest,
  ): Promise<NewWebhook> {
    return this.webhooks.create(caller, await jsonOfBody(request.raw, this.settings));
  }

  @Get()
  @Allow('manage-webhooks', 'Lists the webhooks, without their secrets.')
  @Exchanges({ gives: ['Webhook'] })
  list(@CurrentCaller() caller: Caller): Promise<Webhook[]> {
    return this.webhooks.list(caller);
  }

  @Get(':id/deliveries')
  @Allow('manage-webhooks', "Lists a webhook's last 100 deliveries, newest first.")
  @Exchanges({ gives: ['Delivery'] })
  deliveries(@CurrentCaller() caller: Caller, @Param('id') id: string): Promise<Delivery[]> {
    return this.webhooks.deliveries(caller, id);
  }

  @Delete(':id')
  @HttpCode(204)
  @Allow('manage-webhooks', 'Deletes a webhook, and what was still to be sent to it.')
  delete(@CurrentCaller() caller: Caller, @Param('id') id: string): Promise<void> {
    return this.webhooks.delete(caller, id);
  }
}
