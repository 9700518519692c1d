import { Injectable } from '@nestjs/common';
import { In, LessThanOrEqual } from 'typeorm';
import { Database } from '../../core/storage/database.js';
import {
  DeliveryEntity,
  WebhookEntity,
  type DeliveryRow,
  type WebhookRow,
} from './webhook.entities.js';

/** The key under which the change feed tells every instance that there is something to send. */
export const OUTBOX = 'outbox';

@Injectable()
export class WebhookRepository {
  constructor(private readonly database: Database) {}

  all(): Promise<WebhookRow[]> {
    return this.database.session.manager.find(WebhookEntity, {
      order: { createdAt: 'ASC', id: 'ASC' },
    });
  }

  async add(webhook: WebhookRow): Promise<void> {
    await this.database.transaction.manager.insert(WebhookEntity, webhook);
  }

  async remove({ id }: WebhookRow): Promise<void> {
    const { manager } = this.database.transaction;
    await manager.delete(DeliveryEntity, { webhookId: id });
    await manager.delete(WebhookEntity, { id });
  }

  async enqueue(delivery: DeliveryRow): Promise<void> {
    const { manager, changed } = this.database.transaction;
    await manager.insert(DeliveryEntity, delivery);
    changed.add(OUTBOX);
  }

  /** Newest first. */
  deliveriesOf(webhookId: string, count: number): Promise<DeliveryRow[]> {
    return this.database.session.manager.find(DeliveryEntity, {
      where: { webhookId },
      order: { sequence: 'DESC' },
      take: count,
    });
  }

  async nextDueAt(): Promise<string | undefined> {
    const [first] = await this.database.session.select<{ due: string | null }>(
      'SELECT MIN(due_at) AS due FROM webhook_delivery WHERE due_at IS NOT NULL',
    );
    return first?.due ?? undefined;
  }

  /** Putting them off until `leaseEnd` keeps other instances away, and brings them back if this one dies. */
  claim(count: number, leaseEnd: string): Promise<DeliveryRow[]> {
    return this.database.write(async ({ manager }) => {
      const due = await manager.find(DeliveryEntity, {
        where: { dueAt: LessThanOrEqual(new Date().toISOString()) },
        order: { sequence: 'ASC' },
        take: count,
      });
      if (due.length > 0)
        await manager.update(
          DeliveryEntity,
          { id: In(due.map(({ id }) => id)) },
          { dueAt: leaseEnd },
        );
      return due;
    });
  }

  async noteAttempt({ id }: DeliveryRow, outcome: Partial<DeliveryRow>): Promise<void> {
    await this.database.write(({ manager }) => manager.update(DeliveryEntity, { id }, outcome));
  }
}
