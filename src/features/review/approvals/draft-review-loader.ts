import { Injectable } from '@nestjs/common';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { Closure } from '../../../core/binding/dependency.js';
import { LockRepository } from '../../../core/binding/locks/lock.repository.js';
import { digestOf } from '../../../fhir/digest.js';
import { Settings } from '../../../settings.js';
import { Families } from '../families.js';
import type { ReviewStepRow } from '../review.entities.js';
import { ReviewRepository } from '../review.repository.js';
import type { ReviewSubject } from '../subject.js';
import { Authorship } from './authorship.js';
import { coverageIn, driftSince, type BindingDrift, type ApprovedBinding } from './coverage.js';
import {
  approvalsOfContent,
  draftReviewOf,
  type ReviewRecords,
  type DraftReview,
} from './draft-review.js';

@Injectable()
export class DraftReviewLoader {
  constructor(
    private readonly families: Families,
    private readonly repository: ReviewRepository,
    private readonly authorship: Authorship,
    private readonly locks: LockRepository,
    private readonly bodies: ResourceBodies,
    private readonly settings: Settings,
  ) {}

  async of(draft: ReviewSubject): Promise<DraftReview> {
    return (await this.ofAll([draft]))[0] as DraftReview;
  }

  async ofAll(drafts: readonly ReviewSubject[]): Promise<DraftReview[]> {
    if (drafts.length === 0) return [];
    const all = await this.recordsOf(drafts);
    const approved = all.filter((records) => approvalsOfContent(records).length > 0);
    const closures = await this.families.closuresOf(approved.map(({ family }) => family));
    const draftReviews: DraftReview[] = [];
    for (const records of all) {
      const closure = closures[approved.indexOf(records)];
      const drifts = closure
        ? await this.driftsOf(records, closure)
        : new Map<ReviewStepRow, BindingDrift>();
      const { teams, ownDrafts } = records.family;
      const required = teams.approvalsFor(ownDrafts, this.settings.approvals);
      draftReviews.push(draftReviewOf(records, drifts, required));
    }
    return draftReviews;
  }

  private async recordsOf(roots: readonly ReviewSubject[]): Promise<ReviewRecords[]> {
    const families = await this.families.ofAll(roots);
    const drafts = families.flatMap((family) => family.drafts);
    const reviewed = families.flatMap((family) => family.reviewed);
    const [steps, comments, authors] = [
      await this.repository.stepsOnAll(reviewed),
      await this.repository.commentsOnAll(reviewed),
      await this.authorship.of(drafts),
    ];
    return families.map((family) => ({
      family,
      steps: steps.splice(0, family.reviewed.length),
      comments: comments.splice(0, family.reviewed.length),
      authors: [
        ...new Set([
          ...family.drafts.flatMap(({ key }) => authors.get(key) ?? []),
          ...family.cases.flatMap((it) => it.authors),
        ]),
      ],
    }));
  }

  private async driftsOf(records: ReviewRecords, closure: Closure): Promise<DraftReview['drifts']> {
    const drifts = new Map<ReviewStepRow, BindingDrift>();
    for (const approval of approvalsOfContent(records)) {
      const coverage = coverageIn(approval);
      if (coverage === undefined) continue;
      drifts.set(
        approval,
        await driftSince(coverage, closure, (...pair) => this.wasMadeFrom(...pair)),
      );
    }
    return drifts;
  }

  /** By a release here, or by an import of the same content as released. */
  private async wasMadeFrom(
    released: StoredResource,
    { digest, revision = 0 }: ApprovedBinding,
  ): Promise<boolean> {
    const draftDigest = await this.locks.draftDigestOf(released);
    if (draftDigest !== undefined) return draftDigest === digest;
    const contentOf = async (at: number) => {
      const resource = await this.bodies.resourceOf({ ...released, revision: at });
      return digestOf({ ...resource, status: undefined, date: undefined });
    };
    return (await contentOf(revision)) === (await contentOf(released.revision));
  }
}
