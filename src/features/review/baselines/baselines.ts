import { Injectable } from '@nestjs/common';
import { may, personOf, type Caller } from '../../../core/access/permissions.js';
import { ChangeSet } from '../../../core/binding/change-sets/change-set.js';
import { ChangeSetRepository } from '../../../core/binding/change-sets/change-set.repository.js';
import { Database } from '../../../core/storage/database.js';
import { Families } from '../families.js';
import type { Family } from '../family.js';
import { isUnderWay, type ReviewSubject } from '../subject.js';
import { BaselineEntity, type BaselineRow } from './baseline.entity.js';
import { changesSince, reviewedContentOf, type ContentChanges } from './reviewed-content.js';

export type ChangesSinceReview = ContentChanges & Pick<BaselineRow, 'action' | 'at'>;

const nameOf = (subject: ReviewSubject): string =>
  subject instanceof ChangeSet ? `change set ${subject.row.key}` : `resource ${subject.key}`;

/** Remembers what each reviewer has reviewed, to tell them later what has changed since. */
@Injectable()
export class Baselines {
  constructor(
    private readonly database: Database,
    private readonly changeSets: ChangeSetRepository,
    private readonly families: Families,
  ) {}

  /** Call it inside a transaction. */
  async record(user: string, family: Family, action: BaselineRow['action']): Promise<void> {
    const { manager } = this.database.transaction;
    const key = { subject: nameOf(family.subject), person: personOf(user) };
    const content = reviewedContentOf(family);
    await manager.delete(BaselineEntity, key);
    await manager.insert(BaselineEntity, { ...key, action, at: new Date().toISOString(), content });
  }

  /**
   * Only a reviewer's first comment counts as a review. A later one, such as a reply, would hide
   * changes that they have not read. Call it inside a transaction.
   */
  async recordComment(caller: Caller, commented: ReviewSubject): Promise<void> {
    const { user } = caller;
    if (user === undefined || !may(caller, 'approve') || !isUnderWay(commented)) return;
    const holder =
      commented instanceof ChangeSet
        ? undefined
        : (await this.changeSets.holding([commented])).get(commented.key);
    const subject = holder ?? commented;
    if ((await this.rowOf(user, subject)) === null)
      await this.record(user, await this.families.of(subject), 'comment');
  }

  /** Nothing if the caller has not reviewed it. */
  async changesFor({ user }: Caller, family: Family): Promise<ChangesSinceReview | undefined> {
    const row = user === undefined ? null : await this.rowOf(user, family.subject);
    if (row === null) return undefined;
    return { action: row.action, at: row.at, ...changesSince(row.content, family) };
  }

  /** Call it inside a transaction. */
  async forget(subject: ReviewSubject): Promise<void> {
    await this.database.transaction.manager.delete(BaselineEntity, { subject: nameOf(subject) });
  }

  private rowOf(user: string, subject: ReviewSubject): Promise<BaselineRow | null> {
    return this.database.session.manager.findOneBy(BaselineEntity, {
      subject: nameOf(subject),
      person: personOf(user),
    });
  }
}
