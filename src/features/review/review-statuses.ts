import { Injectable } from '@nestjs/common';
import { may, type Caller } from '../../core/access/permissions.js';
import { WrongStatus } from '../../core/artifacts/errors.js';
import { isArtifact, type StoredResource } from '../../core/artifacts/stored-resource.js';
import { ChangeSet } from '../../core/binding/change-sets/change-set.js';
import { ChangeSetRepository } from '../../core/binding/change-sets/change-set.repository.js';
import type { Closure } from '../../core/binding/dependency.js';
import { approvalDigestOf } from './approvals/coverage.js';
import type { ReviewState, DraftReview } from './approvals/draft-review.js';
import { DraftReviewLoader } from './approvals/draft-review-loader.js';
import type { WaiverRow } from './change-sets/waiver.entity.js';
import { WaiverRepository } from './change-sets/waiver.repository.js';
import { Families } from './families.js';
import { ReleaseGates, type Readiness } from './gates/release-gates.js';
import type { ReviewStepRow } from './review.entities.js';
import { ReviewRepository } from './review.repository.js';
import { isOwn, isUnderWay, type ReviewSubject } from './subject.js';

export interface ReviewStatus {
  state: ReviewState | 'released' | 'retired' | 'closed';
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

export type FullStatus = ReviewStatus &
  Readiness & {
    approvalDigest: string | null;
    /** Of an artifact: the change set that it is in or was released in, and what was waived for it there. */
    changeSet?: number | undefined;
    waivers: WaiverRow[];
  };

function finalStateOf(subject: ReviewSubject): ReviewStatus['state'] {
  const status = subject instanceof ChangeSet ? subject.row.status : subject.status;
  if (status === 'active' || status === 'released') return 'released';
  return status === 'retired' || status === 'closed' ? status : 'editing';
}

@Injectable()
export class ReviewStatuses {
  constructor(
    private readonly draftReviews: DraftReviewLoader,
    private readonly families: Families,
    private readonly gates: ReleaseGates,
    private readonly repository: ReviewRepository,
    private readonly changeSets: ChangeSetRepository,
    private readonly waivers: WaiverRepository,
  ) {}

  async of(caller: Caller, artifact: ReviewSubject): Promise<FullStatus> {
    if (!(artifact instanceof ChangeSet) && !isArtifact(artifact))
      throw new WrongStatus(artifact, 'Only artifacts are reviewed.');
    const status = (await this.ofAll(caller, [artifact]))[0] as ReviewStatus;
    return {
      ...status,
      ...((await this.readinessOf([status]))[0] as Readiness),
      approvalDigest: (await this.approvalDigestsOf(caller, [status]))[0] ?? null,
      ...(await this.membershipOf(caller, artifact)),
    };
  }

  async ofAll(caller: Caller, artifacts: readonly ReviewSubject[]): Promise<ReviewStatus[]> {
    const allSteps = may(caller, 'read-reviews') ? await this.repository.stepsOnAll(artifacts) : [];
    const draftReviews = (await this.draftReviews.ofAll(artifacts.filter(isUnderWay))).reverse();
    return artifacts.map((artifact, index): ReviewStatus => {
      const steps = (allSteps[index] ?? []).filter(
        (step) => isOwn(step, artifact) || step.kind === 'request-changes',
      );
      const draftReview = isUnderWay(artifact) ? draftReviews.pop() : undefined;
      if (draftReview !== undefined)
        return {
          ...draftReview,
          steps,
          digest: draftReview.family.digest,
          children: draftReview.family.drafts.filter((draft) => draft !== artifact),
          draftReview,
        };
      return {
        state: finalStateOf(artifact),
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

  private async membershipOf(
    caller: Caller,
    subject: ReviewSubject,
  ): Promise<Pick<FullStatus, 'changeSet' | 'waivers'>> {
    if (subject instanceof ChangeSet || !may(caller, 'read-reviews')) return { waivers: [] };
    const changeSet = (await this.changeSets.keysHolding([subject])).get(subject.key);
    const all = await this.waivers.ofChangeSets(changeSet === undefined ? [] : [changeSet]);
    return {
      changeSet,
      waivers: all.filter(({ resourceKey }) => (resourceKey ?? subject.key) === subject.key),
    };
  }
}
