import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { isReleased, withoutDraftSuffix } from '../../versioning/status.js';
import type { ReviewRecord } from './review.entities.js';

/** An artifact, or one of its revisions, which has no url. */
export type Reviewed = Pick<StoredResource, 'key' | 'fhir' | 'status'> &
  Partial<Pick<StoredResource, 'url' | 'version'>>;

/** How a review record names a draft's url and version. It is stored. */
export const subjectOf = (artifact: Reviewed): string | null =>
  artifact.url && !isReleased(artifact)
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
  { resourceKey, deletedAs }: ReviewRecord,
  { key }: { key: number },
): boolean => resourceKey === key && deletedAs === null;
