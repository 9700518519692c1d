import { Injectable } from '@nestjs/common';
import { may, type Caller } from '../../core/access/permissions.js';
import { WrongStatus } from '../../core/artifacts/errors.js';
import { isArtifact, type StoredResource } from '../../core/artifacts/stored-resource.js';
import type { Closure } from '../../core/binding/dependency.js';
import { isReleased } from '../../versioning/status.js';
import { approvalDigestOf } from './approvals/coverage.js';
import type { ReviewState, DraftReview } from './approvals/draft-review.js';
import { DraftReviewLoader } from './approvals/draft-review-loader.js';
import { Families } from './family.js';
import { ReleaseGates, type Readiness } from './gates/release-gates.js';
import type { ReviewStepRow } from './review.entities.js';
import { ReviewRepository } from './review.repository.js';
import { isOwn } from './subject.js';

export interface ReviewStatus {
  state: ReviewState | 'released' | 'retired';
  /** Of a draft, those that count now. Later, those that it was released on. */
  approvals: ReviewStepRow[];
  changeRequests: ReviewStepRow[];
  assignees: string[];
  /** Every step that was taken, oldest first. */
  steps: ReviewStepRow[];
  /** Of its content, with that of its children. */
  digest?: string;
  /** The drafts that would be released with it. */
  children: StoredResource[];
  draftReview?: DraftReview;
}

export type FullStatus = ReviewStatus & Readiness & { approvalDigest: string | null };

const isDraft = (artifact: StoredResource): boolean =>
  isArtifact(artifact) && !isReleased(artifact);

@Injectable()
export class ReviewStatuses {
  constructor(
    private readonly draftReviews: DraftReviewLoader,
    private readonly families: Families,
    private readonly gates: ReleaseGates,
    private readonly repository: ReviewRepository,
  ) {}

  async of(caller: Caller, artifact: StoredResource): Promise<FullStatus> {
    if (!isArtifact(artifact)) throw new WrongStatus(artifact, 'Only artifacts are reviewed.');
    const status = (await this.ofAll(caller, [artifact]))[0] as ReviewStatus;
    return {
      ...status,
      ...((await this.readinessOf([status]))[0] as Readiness),
      approvalDigest: (await this.approvalDigestsOf(caller, [status]))[0] ?? null,
    };
  }

  async ofAll(caller: Caller, artifacts: readonly StoredResource[]): Promise<ReviewStatus[]> {
    const allSteps = may(caller, 'read-reviews') ? await this.repository.stepsOnAll(artifacts) : [];
    const draftReviews = (await this.draftReviews.ofAll(artifacts.filter(isDraft))).reverse();
    return artifacts.map((artifact, index): ReviewStatus => {
      const steps = (allSteps[index] ?? []).filter(
        (step) => isOwn(step, artifact) || step.kind === 'request-changes',
      );
      const draftReview = isDraft(artifact) ? draftReviews.pop() : undefined;
      if (draftReview !== undefined)
        return {
          ...draftReview,
          steps,
          digest: draftReview.family.digest,
          children: draftReview.family.drafts.slice(1),
          draftReview,
        };
      const state =
        artifact.status === 'active'
          ? 'released'
          : artifact.status === 'retired'
            ? 'retired'
            : 'editing';
      return {
        state,
        approvals: steps.filter(({ released }) => released),
        changeRequests: [],
        assignees: [],
        steps,
        children: [],
      };
    });
  }

  async approvalDigestsOf(
    { user }: Caller,
    statuses: readonly ReviewStatus[],
  ): Promise<(string | null)[]> {
    const families = statuses.flatMap(({ draftReview }) => draftReview?.family ?? []);
    const closures = await this.families.closuresOf(families);
    return statuses.map(({ draftReview }) =>
      draftReview ? approvalDigestOf(draftReview, closures.shift() as Closure, user) : null,
    );
  }

  /** It takes a validation and a walk of the graph, so it is worked out only when asked for. */
  async readinessOf(statuses: readonly ReviewStatus[]): Promise<Readiness[]> {
    const inspections = (
      await this.gates.inspect(statuses.flatMap(({ draftReview }) => draftReview ?? []))
    ).reverse();
    return statuses.map(
      ({ draftReview }) =>
        (draftReview && inspections.pop()) ?? { gates: [], warnings: [], externals: [] },
    );
  }
}
