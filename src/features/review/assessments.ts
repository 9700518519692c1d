import { Injectable } from '@nestjs/common';
import type { Comment } from '../../contract/comments.js';
import { maySee, type Caller } from '../../core/access/permissions.js';
import { CanonicalResolver } from '../../core/artifacts/canonical-resolver.js';
import { ResourceRepository } from '../../core/artifacts/resource.repository.js';
import { referenceTo, type StoredResource } from '../../core/artifacts/stored-resource.js';
import { canonicalOf } from '../../core/binding/dependency.js';
import { asString, listOrNothing, type JsonObject, type Resource } from '../../fhir/json.js';
import { dayOf } from './approvals/approved-dates.js';
import { detailsIn } from './approvals/coverage.js';
import { opensThread } from './comments/comment.js';
import { Comments } from './comments/comments.js';
import { ReviewStatuses } from './review-statuses.js';
import type { ReviewStepRow } from './review.entities.js';
import { ReviewRepository } from './review.repository.js';

const concept = (system: string, code: string): JsonObject => ({ coding: [{ system, code }] });

const about = (artifact: StoredResource): JsonObject => ({
  artifactReference: { reference: referenceTo(artifact), display: canonicalOf(artifact) },
});

const contentOf = (
  { type, text, user, claimed, currentTargets, references }: Comment,
  informationType: string,
): JsonObject => ({
  informationType,
  summary: text || undefined,
  type: concept('urn:canonry:comment-type', type || 'documentation'),
  author: user ? { display: claimed ? `${user} (claimed, not verified)` : user } : undefined,
  path: listOrNothing(currentTargets),
  relatedArtifact: listOrNothing(
    references.map((url) => ({ type: 'justification', document: { url } })),
  ),
});

const ofComment = (
  artifact: StoredResource,
  comment: Comment,
  replies: readonly Comment[],
): Resource => ({
  resourceType: 'ArtifactAssessment',
  id: `comment-${comment.claimed ? `${artifact.key}-` : ''}${comment.id}`,
  date: comment.authoredOn ?? undefined,
  ...about(artifact),
  content: [
    {
      ...contentOf(comment, 'comment'),
      component: listOrNothing(replies.map((reply) => contentOf(reply, 'response'))),
    },
  ],
  disposition:
    opensThread(comment) && !comment.resolved && !comment.claimed ? 'unresolved' : undefined,
});

/** An approval, or a review with no verdict. */
export function assessmentOfStep(artifact: StoredResource, step: ReviewStepRow): Resource {
  const { key, kind, user, at, text } = step;
  const isApproval = kind === 'approve';
  return {
    resourceType: 'ArtifactAssessment',
    id: `${isApproval ? 'approval' : kind}-${artifact.key}-${key}`,
    date: at,
    [isApproval ? 'approvalDate' : 'lastReviewDate']: dayOf(step),
    ...about(artifact),
    content: [
      {
        informationType: 'classifier',
        summary: text ?? undefined,
        classifier: [concept('urn:canonry:review-step', kind)],
        author: { reference: asString(detailsIn(step).author?.reference), display: user },
      },
    ],
  };
}

/** Shows comments and approvals as R5's ArtifactAssessment. They are views, and are not stored as such. */
@Injectable()
export class Assessments {
  constructor(
    private readonly comments: Comments,
    private readonly statuses: ReviewStatuses,
    private readonly reviews: ReviewRepository,
    private readonly resources: ResourceRepository,
    private readonly resolver: CanonicalResolver,
  ) {}

  async of(caller: Caller, artifact: StoredResource): Promise<Resource[]> {
    const comments = (await this.comments.listAll(caller, [artifact])).flat();
    const approvals = (await this.statuses.ofAll(caller, [artifact])).flatMap(
      (status) => status.approvals,
    );
    return [
      ...comments
        .filter(({ replyTo }) => replyTo === null)
        .map((first) =>
          ofComment(
            artifact,
            first,
            comments.filter(({ replyTo }) => replyTo === first.id),
          ),
        ),
      ...approvals.map((approval) => assessmentOfStep(artifact, approval)),
    ];
  }

  /** By `Type/id` or a canonical. */
  async findArtifact(caller: Caller, name: string): Promise<StoredResource | undefined> {
    const [local] = await this.resources.byReferences('r5', [name]);
    const artifact = local ?? (await this.resolver.find(caller, 'r5', name))?.artifact;
    return artifact?.deleted === false && maySee(caller, artifact) ? artifact : undefined;
  }

  async byId(caller: Caller, id: string): Promise<Resource | undefined> {
    const [, commentId, artifactKey] =
      /^(?:comment-([0-9a-f-]{36})$|(?:comment|approval)-(\d{1,9})-)/.exec(id) ?? [];
    const key =
      commentId === undefined
        ? Number(artifactKey ?? 0)
        : await this.reviews.resourceKeyOfComment(commentId);
    const [artifact] = key ? await this.resources.byKeys([key]) : [];
    if (artifact?.fhir !== 'r5' || artifact.deleted || !maySee(caller, artifact)) return undefined;
    return (await this.of(caller, artifact)).find((assessment) => assessment.id === id);
  }
}
