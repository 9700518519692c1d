import { Injectable } from '@nestjs/common';
import { In, type EntitySchema, type FindManyOptions } from 'typeorm';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { Database } from '../storage/database.js';
import {
  CommentEntity,
  ReviewStepEntity,
  type CommentRow,
  type ReviewStepRow,
} from '../storage/entities.js';
import { chunksOf } from '../storage/session.js';
import { approvalsIn } from './standing.js';

/** Comments and review steps, each list oldest first. */
@Injectable()
export class ReviewRepository {
  constructor(private readonly database: Database) {}

  async commentsOn({ key }: { key: number }): Promise<CommentRow[]> {
    return (await this.commentsOnAll([key])).flat();
  }

  commentsOnAll(keys: readonly number[]): Promise<CommentRow[][]> {
    return this.grouped(CommentEntity, keys);
  }

  stepsOnAll(keys: readonly number[]): Promise<ReviewStepRow[][]> {
    return this.grouped(ReviewStepEntity, keys);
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

  async addComment(comment: Omit<CommentRow, 'key'>): Promise<CommentRow> {
    const { identifiers } = await this.database.transaction.manager.insert(CommentEntity, {
      ...comment,
    });
    return { ...comment, key: identifiers[0]?.key as number };
  }

  async updateComments(
    comments: readonly CommentRow[],
    change: Partial<CommentRow>,
  ): Promise<void> {
    for (const chunk of chunksOf(comments)) {
      await this.database.transaction.manager.update(
        CommentEntity,
        { key: In(chunk.map(({ key }) => key)) },
        change,
      );
    }
  }

  async addStep(step: Omit<ReviewStepRow, 'key'>): Promise<void> {
    await this.database.transaction.manager.insert(ReviewStepEntity, step);
  }

  /** A child is released on its root's approvals, and keeps those of them that were given to it too. */
  async markReleasedBy(draft: StoredResource, approvals: readonly ReviewStepRow[]): Promise<void> {
    const users = approvals.map(({ user }) => user);
    const keys = approvalsIn((await this.stepsOnAll([draft.key])).flat())
      .filter(({ user }) => users.includes(user))
      .map(({ key }) => key);
    if (keys.length > 0)
      await this.database.transaction.manager.update(
        ReviewStepEntity,
        { key: In(keys) },
        { released: true },
      );
  }

  async keysInQueue(): Promise<number[]> {
    const rows = await this.database.session.select<{ key: number }>(
      `SELECT key FROM resource WHERE status IN ('draft', 'unknown')
       AND key IN (SELECT resource_key FROM review_step WHERE kind IN ('submit', 'request-changes'))`,
    );
    return rows.map(({ key }) => key);
  }

  async resourceKeyOfComment(id: string): Promise<number | undefined> {
    return (await this.database.session.manager.findOneBy(CommentEntity, { id }))?.resourceKey;
  }

  async removeAll({ key }: StoredResource): Promise<void> {
    const { manager } = this.database.transaction;
    await manager.delete(CommentEntity, { resourceKey: key });
    await manager.delete(ReviewStepEntity, { resourceKey: key });
  }

  private async grouped<Row extends { key: number; resourceKey: number }>(
    entity: EntitySchema<Row>,
    keys: readonly number[],
  ): Promise<Row[][]> {
    const groups = new Map(keys.map((key) => [key, [] as Row[]]));
    for (const chunk of chunksOf([...groups.keys()])) {
      const options = {
        where: { resourceKey: In(chunk) },
        order: { key: 'ASC' },
      } as FindManyOptions<Row>;
      for (const row of await this.database.session.manager.find(entity, options))
        groups.get(row.resourceKey)?.push(row);
    }
    return keys.map((key) => groups.get(key) ?? []);
  }
}
