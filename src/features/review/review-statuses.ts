import { Injectable } from '@nestjs/common';
import { may, type Caller } from '../../core/access/permissions.js';
import { WrongStatus } from '../../core/artifacts/errors.js';
import { isArtifact, type StoredResource } from '../../core/artifacts/stored-resource.js';
import type { Closure } from '../../core/binding/dependency.js';
import type { ReviewStepRow } from '../../core/storage/entities.js';
import { isReleased } from '../../versioning/status.js';
import { approvalDigestOf } from './approvals/coverage.js';
import { Families } from './family.js';
import { Gatekeeper, type Readiness } from './gates/release-gates.js';
import { ReviewRepository } from './review.repository.js';
import type { ReviewState, Standing } from './approvals/draft-review.js';
import { Standings } from './approvals/draft-review-loader.js';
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
  standing?: Standing;
}

export type FullStatus = ReviewStatus & Readiness & { approvalDigest: string | null };

const isDraft = (artifact: StoredResource): boolean =>
  isArtifact(artifact) && !isReleased(artifact);

@Injectable()
export class ReviewStatuses {
  constructor(
    private readonly standings: Standings,
    private readonly families: Families,
    private readonly gatekeeper: Gatekeeper,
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
    const standings = (await this.standings.ofAll(artifacts.filter(isDraft))).reverse();
    return artifacts.map((artifact, index): ReviewStatus => {
      const steps = (allSteps[index] ?? []).filter(
        (step) => isOwn(step, artifact) || step.kind === 'request-changes',
      );
      const standing = isDraft(artifact) ? standings.pop() : undefined;
      if (standing !== undefined)
        return {
          ...standing,
          steps,
          digest: standing.family.digest,
          children: standing.family.drafts.slice(1),
          standing,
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
    const families = statuses.flatMap(({ standing }) => standing?.family ?? []);
    const closures = await this.families.closuresOf(families);
    return statuses.map(({ standing }) =>
      standing ? approvalDigestOf(standing, closures.shift() as Closure, user) : null,
    );
  }

  /** It takes a validation and a walk of the graph, so it is worked out only when asked for. */
  async readinessOf(statuses: readonly ReviewStatus[]): Promise<Readiness[]> {
    const inspections = (
      await this.gatekeeper.inspect(statuses.flatMap(({ standing }) => standing ?? []))
    ).reverse();
    return statuses.map(
      ({ standing }) =>
        (standing && inspections.pop()) ?? { gates: [], warnings: [], externals: [] },
    );
  }
}
