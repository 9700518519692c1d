import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { WebhookRepository } from './webhook.repository.js';
import { Webhooks } from './webhooks.js';

const exported = [WebhookRepository, Webhooks];

@Module({
  imports: [CoreModule],
  providers: exported,
  exports: exported,
})
export class WebhooksModule {}
