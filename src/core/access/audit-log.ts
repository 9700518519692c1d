import { Injectable } from '@nestjs/common';
import { And, LessThan, MoreThan, MoreThanOrEqual, type FindOptionsWhere } from 'typeorm';
import type { AuditEntry, ChainReport } from '../../contract/administration.js';
import { BadParameter } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { readInstant } from '../../versioning/instant.js';
import { Database } from '../storage/database.js';
import { withoutNul, type Transaction } from '../storage/session.js';
import { AuditEntity, type AuditRow } from './access.entities.js';
import { EMPTY_CHAIN, hashOfEntry, verifyChain, type ChainHead } from './audit-chain.js';
import { demand, type Caller } from './permissions.js';

const HEAD_MARKER = 'audit-head';
const ENTRIES_AT_A_TIME = 1000;

export type AuditAction =
  | 'create'
  | 'update'
  | 'delete'
  | 'published-elsewhere'
  | 'comment'
  | 'resolve-comment'
  | 'reopen-comment'
  | 'withdraw-comment'
  | 'submit-review'
  | 'review'
  | 'request-changes'
  | 'approve'
  | 'flag-approval'
  | 'release'
  | 'retire'
  | 'draft'
  | 'clone'
  | 'open-change-set'
  | 'update-change-set'
  | 'close-change-set'
  | 'release-change-set'
  | 'waive'
  | 'withdraw-waiver'
  | 'save-test-case'
  | 'delete-test-case'
  | 'publish-package'
  | 'create-token'
  | 'revoke-token'
  | 'create-team'
  | 'update-team'
  | 'delete-team'
  | 'add-signing-key'
  | 'create-webhook'
  | 'delete-webhook';

export type AuditSubject = Partial<
  Pick<AuditRow, 'fhir' | 'type' | 'id' | 'url' | 'version' | 'revision' | 'digest'>
>;

export const AUDIT_FILTERS = [
  'user',
  'action',
  'fhir',
  'type',
  'id',
  'url',
  'version',
  'since',
  'until',
] as const;
export type AuditFilter = Partial<Record<(typeof AUDIT_FILTERS)[number], string>>;

/** As the database will give it back, or its hash would not hold. */
const storable = (text: string | null | undefined): string | null =>
  text ? withoutNul(text).replace(/\p{Cs}/gu, '\uFFFD') : null;

const entryOf = ({ key, ...entry }: AuditRow): AuditEntry => ({ sequence: key, ...entry });

function instantIn(name: string, text: string): string {
  const instant = readInstant(text.replace(/ (?=\d\d:\d\d$)/, '+'));
  if (instant === undefined)
    throw new BadParameter(
      `${name}: ${quoted(text)} is not a time. Write one such as 2024-03-01 or 2024-03-01T12:00:00Z.`,
    );
  return new Date(
    instant.seconds * 1000 + Number(instant.fraction.padEnd(3, '0').slice(0, 3)),
  ).toISOString();
}

function conditionOf({ since, until, ...equal }: AuditFilter): FindOptionsWhere<AuditRow> {
  if (Object.values(equal).some((value) => value.includes('\0')))
    throw new BadParameter('A filter holds a NUL.');
  const bounds = [
    ...(since ? [MoreThanOrEqual(instantIn('since', since))] : []),
    ...(until ? [LessThan(instantIn('until', until))] : []),
  ];
  return { ...equal, ...(bounds.length > 0 && { at: And(...bounds) }) };
}

/** Who did what and when. Each entry's hash covers the one before it. */
@Injectable()
export class AuditLog {
  private readonly heads = new WeakMap<Transaction, ChainHead>();
  private readonly listeners: ((entry: AuditEntry) => Promise<void>)[] = [];

  constructor(private readonly database: Database) {}

  /** The listener runs in the transaction that makes the entry. */
  onRecord(listener: (entry: AuditEntry) => Promise<void>): void {
    this.listeners.push(listener);
  }

  /** Appends an entry in the transaction that makes the change. */
  async record(
    user: string,
    action: AuditAction,
    { fhir, type, id, url, version, revision, digest }: AuditSubject,
    detail?: string,
  ): Promise<void> {
    const { transaction } = this.database;
    const previous = this.heads.get(transaction) ?? (await this.head());
    const content = {
      sequence: previous.sequence + 1,
      at: new Date().toISOString(),
      user: storable(user) ?? '',
      action,
      fhir: storable(fhir),
      type: storable(type),
      id: storable(id),
      url: storable(url),
      version: storable(version),
      revision: revision ?? null,
      digest: storable(digest),
      detail: storable(detail),
    };
    const entry = { ...content, hash: hashOfEntry(previous.hash, content) };
    const head = { sequence: entry.sequence, hash: entry.hash };
    this.heads.set(transaction, head);
    transaction.onUndo(() => this.heads.set(transaction, previous));
    transaction.defer(HEAD_MARKER, () =>
      transaction.run(
        'INSERT INTO marker (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value',
        [HEAD_MARKER, JSON.stringify(head)],
      ),
    );
    await transaction.insertAll(AuditEntity, [{ ...entry, key: entry.sequence }]);
    for (const listener of this.listeners) await listener(entry);
  }

  /** Newest first. */
  async list(
    caller: Caller,
    filter: AuditFilter,
    count: number,
    before?: number,
  ): Promise<AuditEntry[]> {
    demand(caller, 'read-audit');
    const where = {
      ...conditionOf(filter),
      ...(before !== undefined && { key: LessThan(before) }),
    };
    return (
      await this.database.session.manager.find(AuditEntity, {
        where,
        order: { key: 'DESC' },
        take: count,
      })
    ).map(entryOf);
  }

  /** Every match, oldest first, read a few at a time. A bad filter is refused at once. */
  all(caller: Caller, filter: AuditFilter): AsyncIterable<AuditEntry> {
    demand(caller, 'read-audit');
    return this.stream(conditionOf(filter));
  }

  async verify(caller: Caller): Promise<ChainReport> {
    const entries = this.all(caller, {});
    return verifyChain(entries, await this.head());
  }

  private async *stream(condition: FindOptionsWhere<AuditRow>): AsyncGenerator<AuditEntry> {
    for (let after: number | undefined = 0; after !== undefined;) {
      const where: FindOptionsWhere<AuditRow> = { ...condition, key: MoreThan(after) };
      const rows = await this.database.session.manager.find(AuditEntity, {
        where,
        order: { key: 'ASC' },
        take: ENTRIES_AT_A_TIME,
      });
      yield* rows.map(entryOf);
      after = rows.at(-1)?.key;
    }
  }

  private async head(): Promise<ChainHead> {
    const [marker] = await this.database.session.select<{ value: string }>(
      'SELECT value FROM marker WHERE name = ?',
      [HEAD_MARKER],
    );
    return marker === undefined ? EMPTY_CHAIN : (JSON.parse(marker.value) as ChainHead);
  }
}
