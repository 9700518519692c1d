import { Injectable } from '@nestjs/common';
import type { Caller, SignedIn } from '../../core/access/permissions.js';
import { Teams } from '../../core/access/teams/teams.js';
import { demandRevision } from '../../core/artifacts/errors.js';
import { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { DraftReleaser } from '../../core/artifacts/writing/draft-releaser.js';
import { RevisionWriter } from '../../core/artifacts/writing/revision-writer.js';
import {
  SubmissionChecker,
  type Submission,
} from '../../core/artifacts/writing/submission-checker.js';
import type { WriteResult } from '../../core/artifacts/writing/write-result.js';
import { Bindings } from '../../core/binding/bindings.js';
import { ChangeSet } from '../../core/binding/change-sets/change-set.js';
import { neededBelow } from '../../core/binding/dependency.js';
import { Locks, type Release } from '../../core/binding/locks/locks.js';
import { Database } from '../../core/storage/database.js';
import { digestOf } from '../../fhir/digest.js';
import { Refusal } from '../../fhir/errors.js';
import { asString, type Resource } from '../../fhir/json.js';
import { withoutDraftSuffix } from '../../versioning/status.js';
import {
  approvedComments,
  approvedDates,
  demandDraft,
  demandMayRelease,
  demandOpen,
  DraftReviewLoader,
  Family,
  GatesUnmet,
  ReleaseGates,
  ReviewRepository,
  ReviewSubjects,
  versionsToRelease,
  withComments,
  type DraftReview,
  type Inspection,
  type ReviewAddress,
  type ReviewSubject,
} from '../review/index.js';
import { ReleaseSigner } from '../signatures/index.js';
import { ArtifactCases } from '../test-cases/index.js';
import { FamilyMover, type Move } from './family-mover.js';
import { asUpdate, type LifecycleResult } from './lifecycle-result.js';
import { NewTokenApprovals } from './new-token-approvals.js';
import { ReleaseChecks } from './release-checks.js';
import { demandValidOptions, type ReleaseOptions } from './release-options.js';
import { withReleaseLabel, withResolvedVersions } from './release-record.js';
import { ReleaseWarnings } from './release-warnings.js';
import { withReviewDates } from './review-dates.js';

export type ReleaseRequest = ReleaseOptions & { ifMatch?: string | undefined };

const NEW_TOKEN_MARK =
  " (flagged: the releasing admin made this reviewer's token during the review)";

/** A family that has passed the gates, and what each of its drafts becomes. */
interface ReleasePlan extends Inspection {
  draftReview: DraftReview;
  moves: Move[];
}

/** The digest of what reviewers approve: all but what a release itself sets. */
const approvedDigestOf = (resource: Resource): string =>
  digestOf({
    ...resource,
    status: undefined,
    date: undefined,
    version: withoutDraftSuffix(asString(resource.version) ?? ''),
  });

/** The one way in which a stored draft becomes active. */
@Injectable()
export class Releaser implements DraftReleaser {
  constructor(
    private readonly database: Database,
    private readonly subjects: ReviewSubjects,
    private readonly bodies: ResourceBodies,
    private readonly submissions: SubmissionChecker,
    private readonly revisionWriter: RevisionWriter,
    private readonly draftReviews: DraftReviewLoader,
    private readonly gates: ReleaseGates,
    private readonly reviews: ReviewRepository,
    private readonly warnings: ReleaseWarnings,
    private readonly mover: FamilyMover,
    private readonly locks: Locks,
    private readonly cases: ArtifactCases,
    private readonly teams: Teams,
    private readonly checks: ReleaseChecks,
    private readonly newTokens: NewTokenApprovals,
    private readonly signer: ReleaseSigner,
  ) {}

  /** `afterwards` runs in the releasing transaction, and may refuse it. */
  async release(
    caller: Caller,
    address: ReviewAddress,
    request: ReleaseRequest,
    afterwards?: (family: Family) => Promise<void>,
  ): Promise<LifecycleResult> {
    await this.teams.demandSomewhere(caller, 'release');
    demandValidOptions(request, 'fhir' in address ? address.fhir : 'r4');
    const readDraft = async () => {
      const draft = await this.subjects.read(caller, address);
      if (draft instanceof ChangeSet) {
        demandOpen(draft);
      } else {
        await this.teams.demand(caller, 'release', [draft]);
        demandRevision(request.ifMatch, draft);
        demandDraft(draft, 'released');
      }
      return draft;
    };
    // Only the check inside the transaction counts. This one spares it an attempt in vain.
    if (this.database.openTransaction === undefined)
      await this.signer.prepare((await this.plan(caller, await readDraft(), request)).tests);
    return this.database.write(async () =>
      this.releaseFamily(
        caller,
        await readDraft(),
        request,
        request.releaseDate ?? new Date().toISOString(),
        afterwards,
      ),
    );
  }

  /** An update that turns a draft active is an edit, if it changes anything else, and then a release. */
  async releaseByUpdate(
    caller: Caller,
    draft: StoredResource,
    { resource, fhir, metadata, findings }: Submission,
  ): Promise<WriteResult> {
    let current = draft;
    if (approvedDigestOf(resource) !== approvedDigestOf(await this.bodies.resourceOf(draft))) {
      const edit = await this.submissions.unchecked({ ...resource, status: 'draft' }, fhir);
      current = await this.revisionWriter.save(
        edit,
        { id: draft.id, current },
        { caller, action: 'update' },
      );
    }
    const request = { version: metadata.version || undefined };
    return asUpdate(
      await this.releaseFamily(caller, current, request, asString(resource.date)),
      findings,
    );
  }

  /** Refuses unless the gates are met. It stores nothing. */
  private async plan(
    caller: Caller,
    root: ReviewSubject,
    request: ReleaseRequest,
  ): Promise<ReleasePlan> {
    const draftReview = await this.draftReviews.of(root);
    demandMayRelease(caller, draftReview.family);
    const inspection = (await this.gates.inspect([draftReview], request))[0] as Inspection;
    const unmet = inspection.gates.filter(({ met }) => !met);
    if (unmet.length > 0) throw new GatesUnmet(root, unmet);

    const { drafts } = draftReview.family;
    const versions = versionsToRelease(draftReview.family, request);
    const identities = new Map(
      drafts.map(({ key, id, url }) => [key, { id, url, version: versions.get(key) ?? '' }]),
    );
    const { moves, losses } = await this.mover.move(drafts, identities, inspection.closure, false);
    if (losses.length > 0)
      throw new Refusal('invalid', {
        code: 'business-rule',
        rule: 'gate-validity',
        message: losses.join(' '),
      });
    for (const check of this.checks.all)
      await check.beforeRelease(caller, draftReview.family, moves);
    return { ...inspection, draftReview, moves };
  }

  /** What someone else published stays as they did, but for the status that a push took away. */
  private async asPublished(vendored: StoredResource, { changeSet }: Family): Promise<Resource> {
    const status = changeSet?.entryOf(vendored)?.source?.isRetired ? 'retired' : 'active';
    return { ...(await this.bodies.resourceOf(vendored)), status };
  }

  private async releaseFamily(
    caller: Caller,
    root: ReviewSubject,
    request: ReleaseRequest,
    date: string | undefined,
    afterwards?: (family: Family) => Promise<void>,
  ): Promise<LifecycleResult> {
    const { user } = caller as SignedIn;
    const {
      draftReview,
      closure,
      needed,
      tests,
      waivers,
      moves,
      warnings: ofReview,
    } = await this.plan(caller, root, request);
    const { family, approvals } = draftReview;
    const versions = new Map(moves.map(({ original, to }) => [original.key, to.version]));
    const warnings = await this.warnings.before(
      caller,
      family,
      needed,
      versions,
      request.experimentalBehavior,
    );
    const canonicalOf = ({ key, url, version: own }: StoredResource) => {
      const version = versions.get(key) ?? own;
      return url === null || version === '' || /\s/.test(url + version)
        ? undefined
        : `${url}|${version}`;
    };
    const checked = await this.newTokens.flag(caller as SignedIn, draftReview);
    const approvers = checked.map((it) => it.user + (it.byNewToken ? NEW_TOKEN_MARK : ''));
    const detail = `approved as ${family.digest} by ${approvers.join(', ') || 'nobody'}`;

    const comments = approvedComments(draftReview);
    const dates = approvedDates(draftReview);
    const bindings = new Bindings(needed);
    const releases: Release[] = [];
    for (const { original: draft, content } of moves) {
      const { key, id, fhir } = draft;
      const published = family.isVendored(draft)
        ? []
        : comments.filter(({ resourceKey }) => resourceKey === key);
      const active = withReleaseLabel(
        {
          ...withReviewDates(content, fhir, dates),
          status: 'active',
          version: versions.get(key),
          date: date ?? (draft === root ? undefined : content.date),
        },
        request.releaseLabel,
      );
      const final = family.isVendored(draft)
        ? await this.asPublished(draft, family)
        : withComments(
            withResolvedVersions(active, fhir, neededBelow(draft, bindings), canonicalOf),
            published,
          );
      await this.reviews.updateComments(published, { embedded: true });
      await this.reviews.markReleasedBy(draft, family.changeSet ? [] : approvals);
      const released = await this.revisionWriter.save(
        await this.submissions.unchecked(final, fhir),
        { id, current: draft },
        { caller, action: 'release', detail },
      );
      releases.push({ draft, released, content: final });
    }
    await this.locks.write(releases, closure);
    await this.cases.lock(tests);
    const artifacts = releases.map(({ released }) => released);
    // What is vendored was published elsewhere. The signatures of its users cover it.
    await this.signer.signReleases(
      releases.filter(({ draft }) => !family.isVendored(draft)).map(({ released }) => released),
      { releasedBy: user, approvals: checked, family, waivers, tests },
    );
    if (family.changeSet) await this.reviews.markChangeSetReleasedBy(artifacts, approvals);
    await afterwards?.(family);
    return {
      artifacts,
      warnings: [...warnings, ...(await this.warnings.after(caller, artifacts)), ...ofReview],
    };
  }
}
