import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { WebhooksResolver } from './graphql/webhooks.resolver.js';
import { WebhooksController } from './rest/webhooks.controller.js';
import { WebhookSender } from './sender.js';
import { WebhooksModule } from './webhooks.module.js';

@Module({
  imports: [ApiModule, WebhooksModule],
  controllers: [WebhooksController],
  providers: [WebhookSender, WebhooksResolver],
})
export class WebhooksApiModule {}
