import { EntitySchema } from 'typeorm';
import type { Delivery, NewWebhook } from '../../contract/administration.js';
import {
  integerColumn,
  optionalTextColumn,
  primary,
  textColumn,
} from '../../core/storage/columns.js';

export type WebhookRow = NewWebhook;

export const WebhookEntity = new EntitySchema<WebhookRow>({
  name: 'webhook',
  columns: {
    id: primary(textColumn()),
    url: textColumn(),
    events: { type: 'simple-json' },
    secret: textColumn(),
    createdAt: textColumn('created_at'),
  },
});

export interface DeliveryRow extends Delivery {
  webhookId: string;
  payload: string;
}

export const DeliveryEntity = new EntitySchema<DeliveryRow>({
  name: 'webhook_delivery',
  columns: {
    id: primary(textColumn()),
    webhookId: textColumn('webhook_id'),
    sequence: integerColumn(),
    event: textColumn(),
    payload: textColumn(),
    attempts: integerColumn(),
    dueAt: optionalTextColumn('due_at'),
    deliveredAt: optionalTextColumn('delivered_at'),
    lastError: optionalTextColumn('last_error'),
  },
});
