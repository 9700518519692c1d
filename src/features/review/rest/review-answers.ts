import { parameters, parts } from '../../../api/shapes/parameters-resource.js';
import type { Comment } from '../../../contract/comments.js';
import { canonicalOf } from '../../../core/binding/dependency.js';
import type { JsonObject, Resource } from '../../../fhir/json.js';
import type { FullStatus } from '../review-statuses.js';
import type { ReviewStepRow } from '../review.entities.js';

export const commentParameter = (comment: Comment): JsonObject => ({
  name: 'comment',
  part: [
    ...parts('id', 'String', comment.id),
    ...parts('type', 'Code', comment.type),
    ...parts('text', 'Markdown', comment.text),
    ...parts('target', 'Uri', ...comment.targets),
    ...parts('currentTarget', 'Uri', ...comment.currentTargets),
    ...parts('outdated', 'Boolean', comment.outdated),
    ...parts('reference', 'Uri', ...comment.references),
    ...parts('replyTo', 'String', comment.replyTo),
    ...parts('user', 'String', comment.user),
    ...parts('claimed', 'Boolean', comment.claimed),
    ...parts('authoredOn', 'DateTime', comment.authoredOn),
    ...parts('resolved', 'Boolean', comment.resolved),
  ],
});

const stepParameter =
  (name: string) =>
  ({ user, at, digest, text }: ReviewStepRow): JsonObject => ({
    name,
    part: [
      ...parts('user', 'String', user),
      ...parts('date', 'DateTime', at),
      ...parts('digest', 'String', digest),
      ...parts('text', 'Markdown', text),
    ],
  });

export const statusParameters = (status: FullStatus): Resource =>
  parameters([
    ...parts('state', 'Code', status.state),
    ...parts('digest', 'String', status.digest ?? null),
    ...parts('approvalDigest', 'String', status.approvalDigest),
    ...parts('reviewer', 'String', ...status.assignees),
    ...parts('child', 'Canonical', ...status.children.map(canonicalOf)),
    ...status.approvals.map(stepParameter('approval')),
    ...status.changeRequests.map(stepParameter('changeRequest')),
    ...status.gates.map(({ name, met, message }) => ({
      name: 'gate',
      part: [
        ...parts('name', 'Code', name),
        ...parts('met', 'Boolean', met),
        ...parts('message', 'String', message),
      ],
    })),
    ...parts('changeSet', 'String', status.changeSet?.toString() ?? null),
    ...status.waivers.map(({ rule, reason, user, at }) => ({
      name: 'waiver',
      part: [
        ...parts('rule', 'String', rule),
        ...parts('reason', 'Markdown', reason),
        ...parts('user', 'String', user),
        ...parts('date', 'DateTime', at),
      ],
    })),
    ...parts('warning', 'String', ...status.warnings),
    ...parts('external', 'Uri', ...status.externals),
  ]);
