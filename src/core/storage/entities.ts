// `resource`, `revision` and `version_line` have no entity: they are on the lookup path, where
// building a query and hydrating its rows would cost more than running it.
import { EntitySchema, type EntitySchemaColumnOptions } from 'typeorm';

type Column = EntitySchemaColumnOptions;
const key: Column = { type: 'integer', primary: true, generated: 'increment' };
const text = (name?: string): Column => ({ type: 'text', name });
const optionalText = (name?: string): Column => ({ type: 'text', name, nullable: true });
const resourceKey: Column = { type: 'integer', name: 'resource_key' };

export interface TokenRow {
  id: string;
  hash: string;
  user: string;
  role: string;
  createdAt: string;
  expiresAt: string | null;
}

export const TokenEntity = new EntitySchema<TokenRow>({
  name: 'token',
  columns: {
    id: { ...text(), primary: true },
    hash: text(),
    user: text('user_name'),
    role: text(),
    createdAt: text('created_at'),
    expiresAt: optionalText('expires_at'),
  },
});

export interface AuditRow {
  key: number;
  at: string;
  user: string;
  action: string;
  fhir: string | null;
  type: string | null;
  id: string | null;
  url: string | null;
  version: string | null;
  revision: number | null;
  digest: string | null;
  detail: string | null;
  hash: string;
}

export const AuditEntity = new EntitySchema<AuditRow>({
  name: 'audit',
  columns: {
    key,
    at: text('recorded_at'),
    user: text('user_name'),
    action: text(),
    fhir: optionalText(),
    type: optionalText(),
    id: optionalText(),
    url: optionalText(),
    version: optionalText(),
    revision: { type: 'integer', nullable: true },
    digest: optionalText(),
    detail: optionalText(),
    hash: text(),
  },
});

/** What is said of a draft belongs to its url and version too, and so can outlast the resource. */
export interface ReviewRecord {
  key: number;
  resourceKey: number;
  /** The draft's FHIR release, url and version at that time. A release clears it. */
  subject: string | null;
  /** The same, at the time when the draft was deleted. */
  deletedAs: string | null;
}

const reviewRecord = {
  key,
  resourceKey,
  subject: optionalText(),
  deletedAs: optionalText('deleted_as'),
};

export interface CommentRow extends ReviewRecord {
  id: string;
  type: string;
  text: string;
  targets: string[];
  /** For each target, a digest of what it held. */
  anchors: (string | null)[];
  references: string[];
  replyTo: string | null;
  user: string;
  authoredOn: string;
  resolvedBy: string | null;
  /** Whether a release wrote it into the resource. */
  embedded: boolean;
  withdrawnBy: string | null;
}

export const CommentEntity = new EntitySchema<CommentRow>({
  name: 'comment',
  columns: {
    ...reviewRecord,
    id: text(),
    type: text(),
    text: text(),
    targets: { type: 'simple-json' },
    anchors: { type: 'simple-json' },
    references: { type: 'simple-json', name: 'refs' },
    replyTo: optionalText('reply_to'),
    user: text('user_name'),
    authoredOn: text('authored_on'),
    resolvedBy: optionalText('resolved_by'),
    embedded: { type: 'boolean' },
    withdrawnBy: optionalText('withdrawn_by'),
  },
});

export interface ReviewStepRow extends ReviewRecord {
  kind: 'submit' | 'approve' | 'request-changes' | 'review';
  user: string;
  at: string;
  digest: string;
  text: string | null;
  /** Stands for the very revisions that it was about. */
  basis: string;
  assignees: string[];
  /** Whether it is an approval that a release relied on. */
  released: boolean;
  /** Of an approval: the comments and bindings that it covers, as JSON. Null if it is older than locks. */
  coverage: string | null;
}

export const ReviewStepEntity = new EntitySchema<ReviewStepRow>({
  name: 'review_step',
  columns: {
    ...reviewRecord,
    kind: text(),
    user: text('user_name'),
    at: text('taken_at'),
    digest: text(),
    text: optionalText(),
    basis: text(),
    assignees: { type: 'simple-json' },
    released: { type: 'boolean' },
    coverage: optionalText(),
  },
});

export interface LockRow {
  resourceKey: number;
  digest: string;
  /** Of the draft that was released. */
  draftDigest: string | null;
  reconstructed: boolean;
  lockedAt: string;
  content: string;
}

export const LockEntity = new EntitySchema<LockRow>({
  name: 'release_lock',
  columns: {
    resourceKey: { ...resourceKey, primary: true },
    digest: text(),
    draftDigest: optionalText('draft_digest'),
    reconstructed: { type: 'boolean' },
    lockedAt: text('locked_at'),
    content: text(),
  },
});

export interface ModelInfoRow {
  resourceKey: number;
  /** The index of the attachment in `Library.content`. */
  position: number;
  name: string;
  version: string;
  syntax: 'xml' | 'json';
  typeCount: number;
}

export const ModelInfoEntity = new EntitySchema<ModelInfoRow>({
  name: 'model_info',
  columns: {
    resourceKey: { ...resourceKey, primary: true },
    position: { type: 'integer', primary: true },
    name: text(),
    version: text(),
    syntax: text(),
    typeCount: { type: 'integer', name: 'type_count' },
  },
});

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
    id: { ...text(), primary: true },
    url: text(),
    events: { type: 'simple-json' },
    secret: text(),
    createdAt: text('created_at'),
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
    id: { ...text(), primary: true },
    webhookId: text('webhook_id'),
    sequence: { type: 'integer' },
    event: text(),
    payload: text(),
    attempts: { type: 'integer' },
    dueAt: optionalText('due_at'),
    deliveredAt: optionalText('delivered_at'),
    lastError: optionalText('last_error'),
  },
});

/** Something that was done to this database once, such as loading the samples. */
export const MarkerEntity = new EntitySchema<{ name: string; value: string }>({
  name: 'marker',
  columns: { name: { ...text(), primary: true }, value: text() },
});

export const ENTITIES = [
  TokenEntity,
  AuditEntity,
  CommentEntity,
  ReviewStepEntity,
  LockEntity,
  ModelInfoEntity,
  MarkerEntity,
  WebhookEntity,
  DeliveryEntity,
];
