import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { InlineComments } from '../../../api/rest/inline-comments.js';
import type { ChangeSetComment, Comment } from '../../../contract/comments.js';
import { AuditLog } from '../../../core/access/audit-log.js';
import {
  actingUser,
  demand,
  isSameUser,
  may,
  type Caller,
} from '../../../core/access/permissions.js';
import { Teams } from '../../../core/access/teams/teams.js';
import { WrongStatus } from '../../../core/artifacts/errors.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import {
  isArtifact,
  referenceTo,
  type Revision,
  type StoredResource,
} from '../../../core/artifacts/stored-resource.js';
import { ChangeSet } from '../../../core/binding/change-sets/change-set.js';
import { canonicalOf } from '../../../core/binding/dependency.js';
import { Database } from '../../../core/storage/database.js';
import { BadParameter, LimitExceeded, NotFound, Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import { parseStored } from '../../../fhir/stored-json.js';
import { Settings } from '../../../settings.js';
import { Baselines } from '../baselines/baselines.js';
import { ReviewSubjects, type ReviewAddress } from '../review-subjects.js';
import { demandReviewText } from '../review-text.js';
import type { CommentRow } from '../review.entities.js';
import { ReviewRepository } from '../review.repository.js';
import { placesOf, auditSubjectOf, describeSubject, type ReviewSubject } from '../subject.js';
import { Anchors } from './anchors.js';
import {
  COMMENT_TYPES,
  commentsFromRows,
  inlineComments,
  mayHoldComments,
  opensThread,
  withComments,
} from './comment.js';

// Each is looked for again on every read.
const MAX_TARGETS = 100;

export interface NewComment {
  /** A reply may leave it out: it has the type of its thread. */
  type?: string | undefined;
  text: string;
  targets?: string[] | undefined;
  references?: string[] | undefined;
  replyTo?: string | undefined;
}

const nameOf = (subject: ReviewSubject): string =>
  subject instanceof ChangeSet ? describeSubject(subject) : referenceTo(subject);

function commentWith(
  rows: readonly CommentRow[],
  id: string,
  artifact: ReviewSubject,
  noun: string,
): CommentRow {
  const named = rows.find((row) => row.id === id);
  if (named !== undefined) return named;
  const why = id.startsWith('inline-')
    ? ' A comment inside the resource is content: edit the draft to change it.'
    : '';
  throw new NotFound(`${nameOf(artifact)} has no ${noun} with the id ${quoted(id)}.${why}`);
}

function threadOf(rows: readonly CommentRow[], id: string, artifact: ReviewSubject): CommentRow {
  const named = commentWith(rows, id, artifact, 'thread');
  const first = rows.find((row) => row.id === named.replyTo) ?? named;
  if (!opensThread(first)) {
    throw new BadParameter(
      `The comment ${id} is of type ${first.type}. Only a review comment opens a thread.`,
    );
  }
  return first;
}

@Injectable()
export class Comments implements InlineComments {
  constructor(
    private readonly database: Database,
    private readonly reviews: ReviewRepository,
    private readonly subjects: ReviewSubjects,
    private readonly bodies: ResourceBodies,
    private readonly baselines: Baselines,
    private readonly audit: AuditLog,
    private readonly teams: Teams,
    private readonly settings: Settings,
  ) {}

  async add(caller: Caller, address: ReviewAddress, comment: NewComment): Promise<Comment> {
    const user = actingUser(caller, 'comment');
    const { text, targets = [], references = [], replyTo } = comment;
    const usual = 'changeSet' in address ? 'documentation' : undefined;
    const type = comment.type ?? (replyTo === undefined ? usual : 'review');
    if (type === undefined || !(COMMENT_TYPES as readonly string[]).includes(type)) {
      const given = type === undefined ? 'is missing' : `is ${quoted(type)}`;
      throw new BadParameter(
        `The comment's type ${given}. Use one of ${COMMENT_TYPES.join(', ')}.`,
      );
    }
    demandReviewText(this.settings, text, [...targets, ...references]);
    if (targets.length > MAX_TARGETS)
      throw new LimitExceeded('The comment', `${MAX_TARGETS} targets`);
    const notUri = [...targets, ...references].find((uri) => !/^\S+$/.test(uri));
    if (notUri !== undefined)
      throw new BadParameter(`A target or reference must be a uri, and ${quoted(notUri)} is none.`);

    return this.database.write(async () => {
      const artifact = await this.subjectWith(caller, address, replyTo);
      if (!(artifact instanceof ChangeSet) && !isArtifact(artifact))
        throw new WrongStatus(artifact, 'Only artifacts take comments.');
      const thread =
        replyTo === undefined
          ? undefined
          : threadOf(await this.reviews.commentsOn(artifact), replyTo, artifact);
      const resource = targets.length > 0 ? await this.contentOf(artifact) : undefined;
      const anchors = resource && new Anchors(resource);
      const row = await this.reviews.addComment(artifact, {
        id: randomUUID(),
        type: thread?.type ?? type,
        text,
        targets,
        anchors: anchors ? targets.map((target) => anchors.of(target)) : [],
        references,
        replyTo: thread?.id ?? null,
        user,
        authoredOn: new Date().toISOString(),
        resolvedBy: null,
        embedded: false,
        withdrawnBy: null,
      });
      await this.baselines.recordComment(caller, artifact);
      await this.audit.record(user, 'comment', auditSubjectOf(artifact), `${row.type} ${row.id}`);
      return commentsFromRows(thread ? [row, thread] : [row])[0] as Comment;
    });
  }

  /** Resolves or reopens the thread that the comment belongs to, and gives its first comment. */
  setResolved(
    caller: Caller,
    address: ReviewAddress,
    id: string,
    resolved: boolean,
  ): Promise<Comment> {
    const user = actingUser(caller, 'comment');
    return this.database.write(async () => {
      const artifact = await this.subjectWith(caller, address, id);
      const thread = threadOf(await this.reviews.commentsOn(artifact), id, artifact);
      if (!isSameUser(thread.user, user))
        await this.teams.demand(caller, 'resolve-any-thread', placesOf(artifact));
      const resolvedBy = resolved ? user : null;
      if (resolved !== (thread.resolvedBy !== null)) {
        await this.reviews.updateComments([thread], { resolvedBy });
        await this.audit.record(
          user,
          resolved ? 'resolve-comment' : 'reopen-comment',
          auditSubjectOf(artifact),
          thread.id,
        );
      }
      return commentsFromRows(
        [{ ...thread, resolvedBy }],
        await this.contentOf(artifact),
      )[0] as Comment;
    });
  }

  /** Takes back a comment that no release has written into the resource. A thread goes with its replies. */
  withdraw(caller: Caller, address: ReviewAddress, id: string): Promise<Comment> {
    const user = actingUser(caller, 'comment');
    return this.database.write(async () => {
      const artifact = await this.subjectWith(caller, address, id);
      const rows = await this.reviews.commentsOn(artifact);
      const comment = commentWith(rows, id, artifact, 'comment');
      const going = rows.filter((row) => row === comment || row.replyTo === id);
      if (going.some((row) => !isSameUser(row.user, user))) demand(caller, 'withdraw-any-comment');
      if (comment.embedded) {
        throw new Refusal('conflict', {
          code: 'business-rule',
          rule: 'released-content',
          message: `The comment ${id} is part of the released ${nameOf(artifact)}, which never changes. Take it out of a new version.`,
        });
      }
      await this.reviews.updateComments(going, { withdrawnBy: user });
      await this.audit.record(
        user,
        'withdraw-comment',
        auditSubjectOf(artifact),
        `${comment.type} ${id}`,
      );
      return commentsFromRows([comment])[0] as Comment;
    });
  }

  /** For each artifact, the comments inside it and then those made here. */
  async listAll(
    caller: Caller,
    artifacts: readonly StoredResource[],
    loadBodies = (all: readonly StoredResource[]) => this.bodies.bytesOfAll(all),
  ): Promise<Comment[][]> {
    const [rows, bodies] = await Promise.all([
      this.reviews.commentsOnAll(artifacts),
      loadBodies(artifacts),
    ]);
    return bodies.map((body, index) => {
      const own = rows[index] ?? [];
      const isNeeded = mayHoldComments(body) || own.some(({ targets }) => targets.length > 0);
      const resource = isNeeded ? parseStored(body) : undefined;
      const inline = resource ? inlineComments(resource, own) : [];
      const seesAll = may(caller, 'read-reviews');
      // What is beside a release has passed no review.
      return [
        ...inline.filter(({ type }) => seesAll || type !== 'review'),
        ...commentsFromRows(
          own.filter(({ embedded }) => seesAll || embedded),
          resource,
        ),
      ];
    });
  }

  /** What is said of a change set as a whole. */
  async conversationOf(changeSet: ChangeSet): Promise<Comment[]> {
    return commentsFromRows(await this.reviews.commentsOn(changeSet));
  }

  /** The same, and then what is said here of each member. */
  async listInChangeSet(changeSet: ChangeSet): Promise<ChangeSetComment[]> {
    const members = changeSet.members.map(({ resource }) => resource);
    const [own = [], ...ofMembers] = await this.reviews.commentsOnAll([changeSet, ...members]);
    return [
      ...commentsFromRows(own).map((comment) => ({ ...comment, member: null })),
      ...members.flatMap((member, index) =>
        commentsFromRows(ofMembers[index] ?? []).map((comment) => ({
          ...comment,
          member: canonicalOf(member),
        })),
      ),
    ];
  }

  async shownInResource(caller: Caller, artifact: Revision): Promise<Resource | undefined> {
    if (!isArtifact(artifact) || !may(caller, 'read-reviews')) return undefined;
    const rows = (await this.reviews.commentsOn(artifact)).filter((row) => !row.embedded);
    return rows.length === 0
      ? undefined
      : withComments(await this.bodies.resourceOf(artifact), rows);
  }

  /** A member's thread can be answered and resolved through its change set. */
  private async subjectWith(
    caller: Caller,
    address: ReviewAddress,
    id: string | undefined,
  ): Promise<ReviewSubject> {
    const subject = await this.subjects.read(caller, address);
    if (!(subject instanceof ChangeSet) || id === undefined) return subject;
    const members = subject.members.map(({ resource }) => resource);
    const comments = await this.reviews.commentsOnAll(members);
    return members[comments.findIndex((rows) => rows.some((row) => row.id === id))] ?? subject;
  }

  private async contentOf(subject: ReviewSubject): Promise<Resource | undefined> {
    return subject instanceof ChangeSet ? undefined : this.bodies.resourceOf(subject);
  }
}
