import { EntitySchema } from 'typeorm';
import { integerColumn, optionalTextColumn, primary, textColumn } from '../storage/columns.js';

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
    id: primary(textColumn()),
    hash: textColumn(),
    user: textColumn('user_name'),
    role: textColumn(),
    createdAt: textColumn('created_at'),
    expiresAt: optionalTextColumn('expires_at'),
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
    key: primary(integerColumn()),
    at: textColumn('recorded_at'),
    user: textColumn('user_name'),
    action: textColumn(),
    fhir: optionalTextColumn(),
    type: optionalTextColumn(),
    id: optionalTextColumn(),
    url: optionalTextColumn(),
    version: optionalTextColumn(),
    revision: { type: 'integer', nullable: true },
    digest: optionalTextColumn(),
    detail: optionalTextColumn(),
    hash: textColumn(),
  },
});
