// For the modes of `$validate`: what the lifecycle would hold against a write, as things stand.
import {
  ActiveArtifactDeleted,
  ReleasedContentChanged,
  VersionTaken,
} from '../../../core/artifacts/errors.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { isRetirement } from '../../../core/artifacts/writing/retirement.js';
import { digestOf } from '../../../fhir/digest.js';
import type { Finding } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import { isReleased } from '../../../versioning/status.js';

export const obstaclesToDelete = (current: StoredResource): readonly Finding[] =>
  current.status === 'active' ? new ActiveArtifactDeleted(current).findings : [];

/** `holder` has the resource's url and version. `current` is what an update would replace. */
export function obstaclesToWrite(
  resource: Resource,
  holder: StoredResource | undefined,
  current?: { stored: StoredResource; content: Resource },
): readonly Finding[] {
  if (current && isReleased(current.stored)) {
    const isAllowed =
      current.stored.digest === digestOf(resource) || isRetirement(current.content, resource);
    return isAllowed ? [] : new ReleasedContentChanged(current.stored).findings;
  }
  return holder && holder.key !== current?.stored.key ? new VersionTaken(holder).findings : [];
}
