import { Injectable } from '@nestjs/common';
import { AuditLog } from '../../../core/access/audit-log.js';
import {
  actingUser,
  Forbidden,
  isSameUser,
  type Caller,
} from '../../../core/access/permissions.js';
import { demandRevision } from '../../../core/artifacts/errors.js';
import { describeResource, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ChangeSet } from '../../../core/binding/change-sets/change-set.js';
import { ChangeSetRepository } from '../../../core/binding/change-sets/change-set.repository.js';
import { canonicalOf } from '../../../core/binding/dependency.js';
import { Database } from '../../../core/storage/database.js';
import { BadParameter, Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asString, stringifyJson } from '../../../fhir/json.js';
import { demandPrimitive } from '../../../fhir/primitives.js';
import { Settings } from '../../../settings.js';
import { Baselines } from '../baselines/baselines.js';
import { Comments, type NewComment } from '../comments/comments.js';
import { Families } from '../families.js';
import { type Family } from '../family.js';
import { demandDraft } from '../preconditions.js';
import {
  demandOpen,
  ReviewSubjects,
  type ReviewAddress,
  type SubjectAt,
} from '../review-subjects.js';
import { demandReviewText } from '../review-text.js';
import type { ReviewStepRow } from '../review.entities.js';
import { ReviewRepository } from '../review.repository.js';
import { auditSubjectOf, describeSubject } from '../subject.js';
import { Authorship } from './authorship.js';
import { approvalDigestOf, coverageOf, type Coverage, type StatedDetails } from './coverage.js';

const MAX_ASSIGNEES = 50;

/** What a reviewer says of a draft. */
export interface Assessment extends StatedDetails {
  ifMatch?: string | undefined;
  /** Either digest of the review status, as the reviewer saw it. */
  digest?: string | undefined;
  text?: string | undefined;
  /** The canonical that the reviewer means. */
  about?: string | undefined;
  comment?: NewComment | undefined;
}

function demandOwnReview({ subject, heldElsewhere }: Family): void {
  const id = subject instanceof ChangeSet ? undefined : heldElsewhere.get(subject.key);
  if (id !== undefined)
    throw new Refusal('conflict', {
      code: 'business-rule',
      rule: 'in-change-set',
      message: `${describeSubject(subject)} is a member of change set ${id}, which has one review for all its members. Submit or approve that.`,
    });
}

/** The steps of a review. */
@Injectable()
export class Reviews {
  constructor(
    private readonly database: Database,
    private readonly repository: ReviewRepository,
    private readonly subjects: ReviewSubjects,
    private readonly changeSets: ChangeSetRepository,
    private readonly families: Families,
    private readonly comments: Comments,
    private readonly authorship: Authorship,
    private readonly baselines: Baselines,
    private readonly audit: AuditLog,
    private readonly settings: Settings,
  ) {}

  /** Without `reviewers`, those of the last submission stay assigned. */
  submit<At extends ReviewAddress>(
    caller: Caller,
    address: At,
    text?: string,
    reviewers: readonly string[] = [],
  ): Promise<SubjectAt<At>> {
    const user = actingUser(caller, 'submit');
    demandReviewText(this.settings, text);
    const assignees = [...new Set(reviewers.map((name) => name.trim().normalize()))];
    if (
      assignees.length > MAX_ASSIGNEES ||
      assignees.some((name) => !/^\P{Cc}{1,200}$/u.test(name))
    ) {
      throw new BadParameter(`Name up to ${MAX_ASSIGNEES} reviewers, each by their user name.`);
    }
    return this.database.write(async () => {
      const family = await this.readFamily(caller, address, {}, 'submitted for review');
      family.teams.demand(caller, 'submit', family.places);
      demandOwnReview(family);
      await this.addStep(caller, family, { kind: 'submit', user, text, assignees });
      await this.audit.record(
        user,
        'submit-review',
        auditSubjectOf(family.subject),
        [text ?? [], ...assignees.map((name) => `for ${name}`)].flat().join('; ') || undefined,
      );
      return family.subject as SubjectAt<At>;
    });
  }

  /** Approves every draft of the family. */
  approve<At extends ReviewAddress>(
    caller: Caller,
    address: At,
    assessment: Assessment,
  ): Promise<SubjectAt<At>> {
    return this.assess(caller, address, 'approve', assessment, async (family, user) => {
      demandOwnReview(family);
      const edited = family.drafts.find(({ lastEditor }) => isSameUser(lastEditor, user));
      if (edited !== undefined)
        throw new Forbidden(
          `${user} made the last edit of ${describeResource(edited)}, so someone else must approve it.`,
        );
      const authors = await this.authorship.of(family.drafts);
      const written = family.drafts.find(({ key }) =>
        authors.get(key)?.some((author) => isSameUser(author, user)),
      );
      if (written !== undefined)
        throw new Forbidden(
          `${user} wrote the present content of ${describeResource(written)}, so someone else must approve it.`,
        );
      const tested = family.cases.find((it) =>
        it.authors.some((author) => isSameUser(author, user)),
      );
      if (tested !== undefined)
        throw new Forbidden(
          `${user} changed the test case ${quoted(tested.name)} of ${tested.url}, so someone else must approve it.`,
        );
      // An owned child may be released alone, and a member of a change set may not.
      return family.changeSet
        ? [family]
        : [family, ...(await this.families.ofAll(family.drafts.slice(1)))];
    });
  }

  requestChanges<At extends ReviewAddress>(
    caller: Caller,
    address: At,
    assessment: Assessment & { text: string },
  ): Promise<SubjectAt<At>> {
    return this.assess(caller, address, 'request-changes', assessment);
  }

  /** Puts on record that a reviewer has looked at the draft, with no verdict. */
  review<At extends ReviewAddress>(
    caller: Caller,
    address: At,
    assessment: Assessment,
  ): Promise<SubjectAt<At>> {
    return this.assess(caller, address, 'review', assessment);
  }

  /** Whether it is a change set's own, or anyone has commented on it here or taken a step in its review. */
  async hasBeenReviewed(draft: StoredResource): Promise<boolean> {
    const changeSet = (await this.changeSets.holding([draft])).get(draft.key);
    if (changeSet !== undefined && changeSet.changeOf(draft) !== 'vendored') return true;
    const records = [
      ...(await this.repository.stepsOnAll([draft])),
      ...(await this.repository.commentsOnAll([draft])),
    ];
    return records.flat().length > 0;
  }

  private assess<At extends ReviewAddress>(
    caller: Caller,
    address: At,
    kind: 'approve' | 'request-changes' | 'review',
    assessment: Assessment,
    subjectsOf: (family: Family, user: string) => Promise<Family[]> = (family) =>
      Promise.resolve([family]),
  ): Promise<SubjectAt<At>> {
    const user = actingUser(caller, 'approve');
    const { text, date, author, comment } = assessment;
    demandReviewText(this.settings, text);
    demandReviewText(this.settings, author && stringifyJson(author));
    demandPrimitive('The date', date, 'dateTime', 'fhir' in address ? address.fhir : 'r4');
    return this.database.write(async () => {
      const family = await this.readFamily(caller, address, assessment, 'reviewed');
      family.teams.demand(caller, 'approve', family.places);
      await this.demandUnchanged(family, assessment.digest, user);
      const subjects = await subjectsOf(family, user);
      if (comment !== undefined) await this.comments.add(caller, address, comment);
      await this.baselines.record(user, family, kind);
      const coverages = kind === 'approve' ? await this.coveragesOf(subjects) : [];
      const actedFor = asString(author?.reference ?? author?.display);
      for (const [index, subject] of subjects.entries()) {
        const details = coverages[index] ?? date ?? author;
        const coverage = details && JSON.stringify({ ...coverages[index], date, author });
        await this.addStep(caller, subject, { kind, user, text, coverage });
        const withChildren = subject.changeSet
          ? `as ${subject.digest}`
          : subject.members.length > 1
            ? `with its children as ${subject.digest}`
            : [];
        await this.audit.record(
          user,
          kind,
          auditSubjectOf(subject.subject),
          [text ?? [], date ? `dated ${date}` : [], actedFor ? `for ${actedFor}` : [], withChildren]
            .flat()
            .join('; ') || undefined,
        );
      }
      return family.subject as SubjectAt<At>;
    });
  }

  private async coveragesOf(families: readonly Family[]): Promise<Coverage[]> {
    const closures = await this.families.closuresOf(families);
    const comments = await this.repository.commentsOnAll(families.flatMap(({ drafts }) => drafts));
    return closures.map((closure, index) =>
      coverageOf(closure, comments.splice(0, families[index]?.drafts.length).flat()),
    );
  }

  private async readFamily(
    caller: Caller,
    address: ReviewAddress,
    { ifMatch, about }: Assessment,
    step: string,
  ): Promise<Family> {
    const draft = await this.subjects.read(caller, address);
    if (draft instanceof ChangeSet) {
      demandOpen(draft);
      return this.families.of(draft);
    }
    demandRevision(ifMatch, draft);
    demandDraft(draft, step);
    if (about !== undefined && about !== draft.url && about !== canonicalOf(draft)) {
      throw new BadParameter(
        `The assessment is of ${quoted(about)}, but this is ${describeResource(draft)}.`,
      );
    }
    return this.families.of(draft);
  }

  private async demandUnchanged(
    family: Family,
    digest: string | undefined,
    user: string,
  ): Promise<void> {
    if (digest === undefined || digest === family.digest) return;
    const comments = (await this.repository.commentsOnAll(family.drafts)).flat();
    const closure = await this.families.closureOf(family);
    if (digest === approvalDigestOf({ family, comments }, closure, user)) return;
    throw new Refusal('precondition-failed', {
      code: 'conflict',
      message: `${describeSubject(family.subject)}, ${family.changeSet ? 'a member' : 'a child'}, a test case, a comment or a dependency has changed since you saw it. Look at it again.`,
    });
  }

  private addStep(
    { role, groups, tokenId }: Caller,
    { subject, digest, basis }: Family,
    step: Pick<ReviewStepRow, 'kind' | 'user'> & {
      text: string | undefined;
      assignees?: string[];
      coverage?: string | undefined;
    },
  ): Promise<void> {
    const { text = null, assignees = [], coverage = null } = step;
    return this.repository.addStep(subject, {
      ...step,
      text,
      assignees,
      coverage,
      credentials: { role, groups, tokenId },
      at: new Date().toISOString(),
      digest,
      basis,
      released: false,
    });
  }
}
