export interface Health {
  status: 'ok';
  /** Canonry's own. */
  version: string;
}

export interface Token {
  id: string;
  user: string;
  role: string;
  createdAt: string;
  expiresAt: string | null;
}

export interface NewToken extends Token {
  /** The secret. It is shown this once. */
  token: string;
}

export interface AuditEntry {
  sequence: number;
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

export interface AuditPage {
  entries: AuditEntry[];
  /** The address of the next page. */
  next: string | null;
}

export interface ChainReport {
  intact: boolean;
  entries: number;
  /** The last hash. Kept elsewhere, it also shows a log that was rewritten from some entry on. */
  head: string;
  problem?: string;
}

export interface Webhook {
  id: string;
  url: string;
  events: string[];
  createdAt: string;
}

export interface NewWebhook extends Webhook {
  /** It signs each delivery, and is shown this once. */
  secret: string;
}

export interface Delivery {
  id: string;
  /** Of the event's entry in the audit log. */
  sequence: number;
  event: string;
  attempts: number;
  /** Null once it is delivered or given up. */
  dueAt: string | null;
  deliveredAt: string | null;
  lastError: string | null;
}
