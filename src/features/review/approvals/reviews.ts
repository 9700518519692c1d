import { Injectable } from '@nestjs/common';
import { AuditLog } from '../../../core/access/audit-log.js';
import {
  actingUser,
  Forbidden,
  isSameUser,
  type Caller,
} from '../../../core/access/permissions.js';
import { demandRevision } from '../../../core/artifacts/errors.js';
import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import {
  describeResource,
  type Address,
  type StoredResource,
} from '../../../core/artifacts/stored-resource.js';
import { canonicalOf } from '../../../core/binding/dependency.js';
import { Database } from '../../../core/storage/database.js';
import { BadParameter, Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { Settings } from '../../../settings.js';
import { Comments, type NewComment } from '../comments/comments.js';
import { Families, type Family } from '../family.js';
import { demandDraft, demandPrimitive } from '../preconditions.js';
import { demandReviewText } from '../review-text.js';
import type { ReviewStepRow } from '../review.entities.js';
import { ReviewRepository } from '../review.repository.js';
import { Authorship } from './authorship.js';
import { approvalDigestOf, coverageOf } from './coverage.js';

const MAX_ASSIGNEES = 50;

/** What a reviewer says of a draft. */
export interface Assessment {
  ifMatch?: string | undefined;
  /** Either digest of the review status, as the reviewer saw it. */
  digest?: string | undefined;
  /** The day that the reviewer gives for it. The log has the time at which it was made. */
  date?: string | undefined;
  text?: string | undefined;
  /** The canonical that the reviewer means. */
  about?: string | undefined;
  comment?: NewComment | undefined;
}

/** The steps of a review. */
@Injectable()
export class Reviews {
  constructor(
    private readonly database: Database,
    private readonly repository: ReviewRepository,
    private readonly reader: ResourceReader,
    private readonly families: Families,
    private readonly comments: Comments,
    private readonly authorship: Authorship,
    private readonly audit: AuditLog,
    private readonly settings: Settings,
  ) {}

  /** Without `reviewers`, those of the last submission stay assigned. */
  submit(
    caller: Caller,
    address: Address,
    text?: string,
    reviewers: readonly string[] = [],
  ): Promise<StoredResource> {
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
      await this.addStep(family, { kind: 'submit', user, text, assignees });
      await this.audit.record(
        user,
        'submit-review',
        family.root,
        [text ?? [], ...assignees.map((name) => `for ${name}`)].flat().join('; ') || undefined,
      );
      return family.root;
    });
  }

  /** Approves the draft and every draft that it owns. */
  approve(caller: Caller, address: Address, assessment: Assessment): Promise<StoredResource> {
    return this.assess(caller, address, 'approve', assessment, async (family, user) => {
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
      return [family, ...(await this.families.ofAll(family.drafts.slice(1)))];
    });
  }

  requestChanges(
    caller: Caller,
    address: Address,
    assessment: Assessment & { text: string },
  ): Promise<StoredResource> {
    return this.assess(caller, address, 'request-changes', assessment);
  }

  /** Puts on record that a reviewer has looked at the draft, with no verdict. */
  review(caller: Caller, address: Address, assessment: Assessment): Promise<StoredResource> {
    return this.assess(caller, address, 'review', assessment);
  }

  /** Whether anyone has commented on the draft here, or taken a step in its review. */
  async hasBeenReviewed(draft: StoredResource): Promise<boolean> {
    const records = [
      ...(await this.repository.stepsOnAll([draft])),
      ...(await this.repository.commentsOnAll([draft])),
    ];
    return records.flat().length > 0;
  }

  private assess(
    caller: Caller,
    address: Address,
    kind: 'approve' | 'request-changes' | 'review',
    assessment: Assessment,
    subjectsOf: (family: Family, user: string) => Promise<Family[]> = (family) =>
      Promise.resolve([family]),
  ): Promise<StoredResource> {
    const user = actingUser(caller, 'approve');
    const { text, date, comment } = assessment;
    demandReviewText(this.settings, text);
    demandPrimitive('The date', date, 'dateTime', address.fhir);
    return this.database.write(async () => {
      const family = await this.readFamily(caller, address, assessment, 'reviewed');
      await this.demandUnchanged(family, assessment.digest, user);
      const subjects = await subjectsOf(family, user);
      if (comment !== undefined) await this.comments.add(caller, address, comment);
      const coverages = kind === 'approve' ? await this.coveragesOf(subjects) : [];
      for (const [index, subject] of subjects.entries()) {
        await this.addStep(subject, { kind, user, text, coverage: coverages[index] });
        const withChildren =
          subject.members.length > 1 ? `with its children as ${subject.digest}` : [];
        await this.audit.record(
          user,
          kind,
          subject.root,
          [text ?? [], date ? `dated ${date}` : [], withChildren].flat().join('; ') || undefined,
        );
      }
      return family.root;
    });
  }

  private async coveragesOf(families: readonly Family[]): Promise<string[]> {
    const closures = await this.families.closuresOf(families);
    const comments = await this.repository.commentsOnAll(families.flatMap(({ drafts }) => drafts));
    return closures.map((closure, index) =>
      JSON.stringify(
        coverageOf(closure, comments.splice(0, families[index]?.drafts.length).flat()),
      ),
    );
  }

  private async readFamily(
    caller: Caller,
    address: Address,
    { ifMatch, about }: Assessment,
    step: string,
  ): Promise<Family> {
    const draft = await this.reader.read(caller, address);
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
      message: `${describeResource(family.root)}, a child, a comment or a dependency has changed since you saw it. Look at it again.`,
    });
  }

  private addStep(
    { root, digest, basis }: Family,
    step: Pick<ReviewStepRow, 'kind' | 'user'> & {
      text: string | undefined;
      assignees?: string[];
      coverage?: string | undefined;
    },
  ): Promise<void> {
    const { text = null, assignees = [], coverage = null } = step;
    return this.repository.addStep(root, {
      ...step,
      text,
      assignees,
      coverage,
      at: new Date().toISOString(),
      digest,
      basis,
      released: false,
    });
  }
}
