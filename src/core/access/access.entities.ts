import { EntitySchema } from 'typeorm';
import type { AuditEntry, Token } from '../../contract/administration.js';
import { integerColumn, optionalTextColumn, primary, textColumn } from '../storage/columns.js';

export interface TokenRow extends Token {
  hash: string;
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

export interface AuditRow extends Omit<AuditEntry, 'sequence'> {
  key: number;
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
