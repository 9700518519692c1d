import type { Feature } from '../feature.js';
import { DeliveryEntity, WebhookEntity } from './webhook.entities.js';
import { WebhooksModule } from './webhooks.module.js';

export const webhooks: Feature = {
  services: WebhooksModule,
  loadApi: async () => (await import('./webhooks-api.module.js')).WebhooksApiModule,
  entities: [DeliveryEntity, WebhookEntity],
};
