import { Injectable } from '@nestjs/common';
import { In, IsNull, type EntitySchema, type FindManyOptions } from 'typeorm';
import { isSameUser } from '../../core/access/permissions.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { ChangeSet } from '../../core/binding/change-sets/change-set.js';
import { Database } from '../../core/storage/database.js';
import { chunksOf } from '../../core/storage/session.js';
import { approvalsIn, openChangeRequests } from './approvals/draft-review.js';
import { isOpenThread } from './comments/comment.js';
import {
  CommentEntity,
  ReviewStepEntity,
  type CommentRow,
  type ReviewRecord,
  type ReviewStepRow,
} from './review.entities.js';
import { isOwn, subjectOf, subjectsOf, type Reviewed, type ReviewSubject } from './subject.js';

// Each takes five parameters.
const ARTIFACTS_PER_QUERY = 1500;

type NewRecord<Row> = Omit<Row, keyof ReviewRecord>;

/** All but the records of another draft that still exists. */
const goesWith = (draft: StoredResource) => (row: ReviewRecord) =>
  row.resourceKey === draft.key || row.deletedAs !== null;

const recordOn = (subject: ReviewSubject) => ({
  resourceKey: subject instanceof ChangeSet ? null : subject.key,
  changeSetKey: subject instanceof ChangeSet ? subject.row.key : null,
  subject: subjectOf(subject),
  deletedAs: null,
});

const nameOfChangeSet = (key: number | null): string => `change set ${key ?? ''}`;

/**
 * Comments and review steps, each list oldest first. A draft also has the threads and steps of any
 * other draft that had its url and version, so that storing it again sheds no objection.
 */
@Injectable()
export class ReviewRepository {
  constructor(private readonly database: Database) {}

  async commentsOn(artifact: Reviewed): Promise<CommentRow[]> {
    return (await this.commentsOnAll([artifact])).flat();
  }

  async commentsOnAll(artifacts: readonly Reviewed[]): Promise<CommentRow[][]> {
    const groups = await this.grouped(CommentEntity, artifacts);
    return artifacts.map((artifact, index) =>
      (groups[index] ?? []).filter(
        (row) => row.withdrawnBy === null && (row.type === 'review' || isOwn(row, artifact)),
      ),
    );
  }

  stepsOnAll(artifacts: readonly Reviewed[]): Promise<ReviewStepRow[][]> {
    return this.grouped(ReviewStepEntity, artifacts);
  }

  /** Those of the ids that belong to comments which no release wrote into a resource. */
  async idsKeptApart(ids: readonly string[]): Promise<Set<string>> {
    const found = new Set<string>();
    for (const chunk of chunksOf(ids)) {
      const rows = await this.database.session.manager.find(CommentEntity, {
        select: { id: true },
        where: { id: In(chunk), embedded: false },
      });
      for (const { id } of rows) found.add(id);
    }
    return found;
  }

  async addComment(artifact: ReviewSubject, comment: NewRecord<CommentRow>): Promise<CommentRow> {
    const row = { ...comment, ...recordOn(artifact) };
    const { identifiers } = await this.database.transaction.manager.insert(CommentEntity, {
      ...row,
    });
    return { ...row, key: identifiers[0]?.key as number };
  }

  updateComments(comments: readonly CommentRow[], change: Partial<CommentRow>): Promise<void> {
    return this.update(CommentEntity, comments, change);
  }

  async addStep(draft: ReviewSubject, step: NewRecord<ReviewStepRow>): Promise<void> {
    await this.database.transaction.manager.insert(ReviewStepEntity, {
      ...step,
      ...recordOn(draft),
    });
  }

  /**
   * Makes a draft's review the history of its release. A child is released on its root's approvals,
   * and keeps those of them that were given to it too.
   */
  async markReleasedBy(draft: StoredResource, approvals: readonly ReviewStepRow[]): Promise<void> {
    const [[steps = []], comments] = [await this.stepsOnAll([draft]), await this.commentsOn(draft)];
    const relied = approvalsIn(steps.filter((step) => isOwn(step, draft))).filter((own) =>
      approvals.some(({ user }) => isSameUser(user, own.user)),
    );
    await this.update(ReviewStepEntity, relied, { released: true });
    const history = { resourceKey: draft.key, subject: null, deletedAs: null };
    await this.update(ReviewStepEntity, steps.filter(goesWith(draft)), history);
    await this.update(CommentEntity, comments.filter(goesWith(draft)), history);
  }

  /** Marks the approvals that a change set is released on, and gives each member a copy for its own history. */
  async markChangeSetReleasedBy(
    members: readonly StoredResource[],
    approvals: readonly ReviewStepRow[],
  ): Promise<void> {
    await this.update(ReviewStepEntity, approvals, { released: true });
    const copies = members.flatMap(({ key: resourceKey }) =>
      approvals.map(({ key, ...approval }) => ({
        ...approval,
        resourceKey,
        changeSetKey: null,
        coverage: null,
        released: true,
      })),
    );
    for (const chunk of chunksOf(copies, 200))
      await this.database.transaction.manager.insert(ReviewStepEntity, chunk);
  }

  async keysInQueue(): Promise<number[]> {
    const rows = await this.database.session.select<{ key: number }>(
      `WITH asked AS (SELECT * FROM review_step WHERE kind IN ('submit', 'request-changes')),
         subjects AS (SELECT subject FROM asked WHERE kind = 'request-changes'
           UNION SELECT deleted_as FROM asked)
       SELECT key FROM resource WHERE status IN ('draft', 'unknown') AND NOT deleted
         AND (key IN (SELECT resource_key FROM asked WHERE deleted_as IS NULL)
           OR fhir || ' ' || url || '|' || version IN (SELECT subject FROM subjects))`,
    );
    return rows.map(({ key }) => key);
  }

  async resourceKeyOfComment(id: string): Promise<number | undefined> {
    return (
      (await this.database.session.manager.findOneBy(CommentEntity, { id }))?.resourceKey ??
      undefined
    );
  }

  /** Removes the review of a deleted draft, but for its open threads and standing requests if they are kept. */
  async removeAll(draft: StoredResource, keepsObjections: boolean): Promise<void> {
    const [[steps = []], [comments = []]] = [
      await this.stepsOnAll([draft]),
      await this.grouped(CommentEntity, [draft]),
    ];
    const open = comments.filter((row) => row.withdrawnBy === null && isOpenThread(row));
    const replies = comments.filter(({ replyTo }) => open.some(({ id }) => id === replyTo));
    const kept = new Set<ReviewRecord>(
      keepsObjections ? [...open, ...replies, ...openChangeRequests(steps)] : [],
    );
    const entities = [
      [CommentEntity, comments],
      [ReviewStepEntity, steps],
    ] as [EntitySchema<ReviewRecord>, ReviewRecord[]][];
    for (const [entity, all] of entities) {
      const rows = all.filter(goesWith(draft));
      await this.update(
        entity,
        rows.filter((row) => kept.has(row)),
        { deletedAs: subjectOf(draft) ?? '' },
      );
      for (const chunk of chunksOf(rows.filter((row) => !kept.has(row))))
        await this.database.transaction.manager.delete(
          entity,
          chunk.map(({ key }) => key),
        );
    }
  }

  private async update<Row extends ReviewRecord>(
    entity: EntitySchema<Row>,
    rows: readonly Row[],
    change: Partial<Row>,
  ): Promise<void> {
    for (const chunk of chunksOf(rows)) {
      const keys = chunk.map(({ key }) => key);
      await this.database.transaction.manager.update(entity, keys, change as object);
    }
  }

  private async grouped<Row extends ReviewRecord>(
    entity: EntitySchema<Row>,
    artifacts: readonly Reviewed[],
  ): Promise<Row[][]> {
    const groups: Row[][] = [];
    for (const chunk of chunksOf(artifacts, ARTIFACTS_PER_QUERY)) {
      const subjects = chunk.flatMap(subjectsOf);
      const changeSets = chunk.flatMap((it) => (it instanceof ChangeSet ? it.row.key : []));
      const where = [
        {
          resourceKey: In(chunk.flatMap((it) => (it instanceof ChangeSet ? [] : it.key))),
          deletedAs: IsNull(),
        },
        ...(changeSets.length > 0 ? [{ changeSetKey: In(changeSets) }] : []),
        ...(subjects.length > 0 ? [{ subject: In(subjects) }, { deletedAs: In(subjects) }] : []),
      ];
      const byName = new Map<number | string | null, Row[]>();
      for (const row of await this.database.session.manager.find(entity, {
        where,
      } as FindManyOptions<Row>))
        for (const name of [
          row.deletedAs ?? row.resourceKey ?? nameOfChangeSet(row.changeSetKey),
          row.subject,
        ])
          if (!byName.get(name)?.push(row)) byName.set(name, [row]);
      for (const artifact of chunk) {
        const own =
          artifact instanceof ChangeSet ? nameOfChangeSet(artifact.row.key) : artifact.key;
        const rows = [own, ...subjectsOf(artifact)].flatMap((name) => byName.get(name) ?? []);
        groups.push([...new Set(rows)].sort((a, b) => a.key - b.key));
      }
    }
    return groups;
  }
}
