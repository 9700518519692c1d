import { Module } from '@nestjs/common';
import { AccessModule } from '../../core/access/access.module.js';
import { WebhookSender } from './sender.js';
import { WebhookRepository } from './webhook.repository.js';
import { Webhooks } from './webhooks.js';

@Module({
  imports: [AccessModule],
  providers: [WebhookRepository, Webhooks, WebhookSender],
  exports: [Webhooks],
})
export class WebhooksModule {}
