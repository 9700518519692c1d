import type { AuditSubject } from '../../core/access/audit-log.js';
import type { Located } from '../../core/access/teams/team-rules.js';
import {
  describeResource,
  isArtifact,
  type StoredResource,
} from '../../core/artifacts/stored-resource.js';
import { ChangeSet } from '../../core/binding/change-sets/change-set.js';
import { isReleased, withoutDraftSuffix } from '../../versioning/status.js';
import type { ReviewRecord } from './review.entities.js';

/** What is commented on and approved. */
export type ReviewSubject = StoredResource | ChangeSet;

/** An artifact, or one of its revisions, which has no url. */
export type ReviewedArtifact = Pick<StoredResource, 'key' | 'fhir' | 'status'> &
  Partial<Pick<StoredResource, 'url' | 'version'>>;

export type Reviewed = ReviewedArtifact | ChangeSet;

export const isUnderWay = (subject: ReviewSubject): boolean =>
  subject instanceof ChangeSet
    ? subject.row.status === 'open'
    : isArtifact(subject) && !isReleased(subject);

/** The urls whose teams have a say in it. A guide's team has one, since its next push needs the change set. */
export function placesOf(subject: ReviewSubject): Located[] {
  if (!(subject instanceof ChangeSet)) return [subject];
  const { guide: url } = subject.row;
  return [...subject.members.map(({ resource }) => resource), ...(url === null ? [] : [{ url }])];
}

/** The type that the audit log gives a change set. */
export const CHANGE_SET_TYPE = 'ChangeSet';

export const describeSubject = (subject: ReviewSubject): string =>
  subject instanceof ChangeSet ? `Change set ${subject.row.key}` : describeResource(subject);

export function auditSubjectOf(subject: ReviewSubject): AuditSubject {
  if (!(subject instanceof ChangeSet)) return subject;
  const { fhir, key, guide } = subject.row;
  return {
    fhir,
    type: CHANGE_SET_TYPE,
    id: String(key),
    url: guide,
    version: subject.guide?.resource.version ?? null,
  };
}

/** How a review record names a draft's url and version. It is stored. */
export const subjectOf = (artifact: Reviewed): string | null =>
  !(artifact instanceof ChangeSet) && artifact.url && !isReleased(artifact)
    ? `${artifact.fhir} ${artifact.url}|${artifact.version ?? ''}`
    : null;

/** `1.0.0` and `1.0.0-draft` would be one release. */
export function subjectsOf(artifact: Reviewed): string[] {
  const subject = subjectOf(artifact);
  return subject === null
    ? []
    : [withoutDraftSuffix(subject), `${withoutDraftSuffix(subject)}-draft`];
}

/** Whether it was made on this very resource, and not on another draft of its url and version. */
export const isOwn = (
  { resourceKey, changeSetKey, deletedAs }: ReviewRecord,
  reviewed: Reviewed,
): boolean =>
  reviewed instanceof ChangeSet
    ? changeSetKey === reviewed.row.key
    : resourceKey === reviewed.key && deletedAs === null;
