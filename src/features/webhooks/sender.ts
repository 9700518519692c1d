import { createHmac } from 'node:crypto';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { isMainThread } from 'node:worker_threads';
import { Database } from '../../core/storage/database.js';
import { messageOf } from '../../fhir/errors.js';
import type { DeliveryRow, WebhookRow } from './webhook.entities.js';
import { OUTBOX, WebhookRepository } from './webhook.repository.js';

const TIMEOUT_MS = 10_000;
const LEASE_MS = 30_000;
const AT_A_TIME = 20;
const MAX_ATTEMPTS = 20;
const RETRY_DATABASE_MS = 2000;

/** 1 s, 3 s, 9 s and so on, up to 6 hours: about three days in all. */
const backOffMs = (attempts: number): number => Math.min(1000 * 3 ** (attempts - 1), 6 * 3_600_000);

const fromNow = (ms: number): string => new Date(Date.now() + ms).toISOString();

/** Signed as the Standard Webhooks specification has it. Gives why it failed, if it did. */
async function post(
  { url, secret }: WebhookRow,
  { id, payload }: DeliveryRow,
): Promise<string | null> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signature = createHmac('sha256', Buffer.from(secret.replace('whsec_', ''), 'base64'))
    .update(`${id}.${timestamp}.${payload}`)
    .digest('base64');
  const headers = {
    'content-type': 'application/json',
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': `v1,${signature}`,
  };
  try {
    const response = await fetch(url, {
      method: 'POST',
      headers,
      body: payload,
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    await response.body?.cancel();
    return response.ok ? null : `It answered ${response.status}.`;
  } catch (error) {
    return messageOf((error as Error).cause ?? error) || 'It cannot be reached.';
  }
}

/** Empties the outbox. It sleeps until a delivery is due, or any instance adds one. */
@Injectable()
export class WebhookSender implements OnApplicationBootstrap, OnModuleDestroy {
  private timer: NodeJS.Timeout | undefined;
  private turns: Promise<void> = Promise.resolve();
  private readonly sending = new Set<Promise<void>>();
  private isStopped = false;

  constructor(
    private readonly database: Database,
    private readonly repository: WebhookRepository,
  ) {}

  onApplicationBootstrap(): void {
    // The main thread hears of what a worker adds.
    if (!isMainThread) return;
    this.database.changes.subscribe((keys) => {
      if (keys === undefined || [...keys].includes(OUTBOX)) this.wakeIn(0);
    });
    this.wakeIn(0);
  }

  async onModuleDestroy(): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.timer);
    await this.turns;
    await Promise.all(this.sending);
  }

  private wakeIn(ms: number): void {
    if (this.isStopped) return;
    const takeTurn = () =>
      void (this.turns = this.turns
        .then(() => this.turn())
        .catch(() => this.wakeIn(RETRY_DATABASE_MS)));
    clearTimeout(this.timer);
    if (ms <= 0) takeTurn();
    else this.timer = setTimeout(takeTurn, ms).unref();
  }

  private async turn(): Promise<void> {
    const room = AT_A_TIME - this.sending.size;
    const dueAt = room > 0 && !this.isStopped ? await this.repository.nextDueAt() : undefined;
    if (dueAt === undefined) return;
    if (Date.parse(dueAt) <= Date.now()) {
      const claimed = await this.repository.claim(room, fromNow(LEASE_MS));
      const webhooks = await this.repository.all();
      for (const delivery of claimed)
        this.send(
          delivery,
          webhooks.find(({ id }) => id === delivery.webhookId),
        );
    }
    this.wakeIn(Math.max(1, Date.parse(dueAt) - Date.now()));
  }

  /** It is not waited for, so that one slow receiver holds up no other. */
  private send(delivery: DeliveryRow, webhook: WebhookRow | undefined): void {
    if (webhook === undefined) return;
    const attempts = delivery.attempts + 1;
    const sending = post(webhook, delivery)
      .then((lastError) => {
        const dueAt =
          lastError !== null && attempts < MAX_ATTEMPTS ? fromNow(backOffMs(attempts)) : null;
        return this.repository.noteAttempt(delivery, {
          attempts,
          lastError,
          dueAt,
          deliveredAt: lastError === null ? fromNow(0) : null,
        });
      })
      // If the attempt could not be noted, its lease runs out and it is made again.
      .catch(() => undefined)
      .finally(() => {
        this.sending.delete(sending);
        this.wakeIn(0);
      });
    this.sending.add(sending);
  }
}
