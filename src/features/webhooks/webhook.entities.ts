import { EntitySchema } from 'typeorm';
import {
  integerColumn,
  optionalTextColumn,
  primary,
  textColumn,
} from '../../core/storage/columns.js';

export interface WebhookRow {
  id: string;
  url: string;
  events: string[];
  secret: string;
  createdAt: string;
}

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

export interface DeliveryRow {
  id: string;
  webhookId: string;
  /** Of the event's entry in the audit log. */
  sequence: number;
  event: string;
  payload: string;
  attempts: number;
  /** Null once it is delivered or given up. */
  dueAt: string | null;
  deliveredAt: string | null;
  lastError: string | null;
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
