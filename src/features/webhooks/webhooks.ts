import { randomBytes, randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { AuditEntry, Webhook, Delivery } from '../../contract/administration.js';
import { AuditLog } from '../../core/access/audit-log.js';
import { actingUser, demand, type Caller } from '../../core/access/permissions.js';
import { parseRequest } from '../../core/access/request-schema.js';
import { Database } from '../../core/storage/database.js';
import { NotFound } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { CHANGE_SET_TYPE } from '../review/index.js';
import type { WebhookRow } from './webhook.entities.js';
import { WebhookRepository } from './webhook.repository.js';

const EVENTS_BY_ACTION = new Map([
  ['submit-review', 'submitted'],
  ['comment', 'commented'],
  ['release', 'released'],
  ['retire', 'retired'],
]);
const EVENTS_OF_CHANGE_SETS = new Map([
  ['open-change-set', 'change-set-opened'],
  ['update-change-set', 'change-set-updated'],
  ['submit-review', 'change-set-submitted'],
  ['comment', 'change-set-commented'],
  ['request-changes', 'change-set-changes-requested'],
  ['approve', 'change-set-approved'],
  ['waive', 'change-set-waived'],
  ['release-change-set', 'change-set-released'],
  ['close-change-set', 'change-set-closed'],
]);
const EVENTS = [...EVENTS_BY_ACTION.values(), ...EVENTS_OF_CHANGE_SETS.values()];
const DELIVERIES_SHOWN = 100;

export const WebhookRequest = z.strictObject({
  url: z
    .url({ protocol: /^https?$/, error: 'Give an address that begins with http:// or https://' })
    .max(2048)
    .refine(
      (url) => !/^[^/]*\/\/[^/]*@/.test(url),
      'Leave the user and password out: deliveries are signed',
    )
    .transform((url) => new URL(url).href),
  events: z.array(z.enum(EVENTS)).min(1).nullish(),
});

/** Who is to be told of what. Each event is put in the outbox by the transaction that causes it. */
@Injectable()
export class Webhooks {
  constructor(
    private readonly database: Database,
    private readonly repository: WebhookRepository,
    private readonly audit: AuditLog,
  ) {
    audit.onRecord((entry) => this.announce(entry));
  }

  /** The only time that the secret is shown. */
  async create(caller: Caller, request: unknown): Promise<WebhookRow> {
    const user = actingUser(caller, 'manage-webhooks');
    const { url, events } = parseRequest(WebhookRequest, request);
    const secret = `whsec_${randomBytes(32).toString('base64')}`;
    const webhook = {
      id: randomUUID(),
      url,
      events: [...new Set(events ?? EVENTS)],
      secret,
      createdAt: new Date().toISOString(),
    };
    await this.database.write(async () => {
      await this.repository.add(webhook);
      // The path of such an address is often a secret itself.
      await this.audit.record(user, 'create-webhook', { id: webhook.id }, new URL(url).origin);
    });
    return webhook;
  }

  async list(caller: Caller): Promise<Webhook[]> {
    demand(caller, 'manage-webhooks');
    return (await this.repository.all()).map(({ secret, ...webhook }) => webhook);
  }

  /** The latest, newest first. */
  async deliveries(caller: Caller, id: string): Promise<Delivery[]> {
    demand(caller, 'manage-webhooks');
    const rows = await this.repository.deliveriesOf((await this.find(id)).id, DELIVERIES_SHOWN);
    return rows.map(({ payload, webhookId, ...delivery }) => delivery);
  }

  async delete(caller: Caller, id: string): Promise<void> {
    const user = actingUser(caller, 'manage-webhooks');
    await this.database.write(async () => {
      const webhook = await this.find(id);
      await this.repository.remove(webhook);
      await this.audit.record(user, 'delete-webhook', { id }, new URL(webhook.url).origin);
    });
  }

  private async find(id: string): Promise<WebhookRow> {
    const webhook = (await this.repository.all()).find((candidate) => candidate.id === id);
    if (webhook === undefined) throw new NotFound(`There is no webhook with the id ${quoted(id)}.`);
    return webhook;
  }

  private async announce({
    sequence,
    action,
    at,
    user,
    fhir,
    type,
    id,
    url,
    version,
    revision,
    digest,
  }: AuditEntry): Promise<void> {
    const isOfChangeSet = type === CHANGE_SET_TYPE;
    const event = (isOfChangeSet ? EVENTS_OF_CHANGE_SETS : EVENTS_BY_ACTION).get(action);
    if (event === undefined) return;
    const payload = JSON.stringify({
      event,
      sequence,
      at,
      user,
      // Also for a change set, so that no receiver meets a payload without it.
      artifact: { fhir, type, id, url, version, revision, digest },
      changeSet: isOfChangeSet ? Number(id) : undefined,
    });
    for (const webhook of (await this.repository.all()).filter(({ events }) =>
      events.includes(event),
    )) {
      await this.repository.enqueue({
        id: randomUUID(),
        webhookId: webhook.id,
        sequence,
        event,
        payload,
        attempts: 0,
        dueAt: at,
        deliveredAt: null,
        lastError: null,
      });
    }
  }
}
