import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { isReleased, withoutDraftSuffix } from '../../../versioning/status.js';

/** Of a url's versions, the one that a source file is for. A file with no version is for the only draft. */
export function targetAmong<Version extends Pick<StoredResource, 'version' | 'status'>>(
  versions: readonly Version[],
  made: Pick<StoredResource, 'version' | 'status'>,
): Version | undefined {
  const exact = versions.find(({ version }) => version === made.version);
  // A draft under another version is not released by the way.
  if (exact !== undefined || isReleased(made)) return exact;
  const drafts = versions.filter(
    (it) => !isReleased(it) && [withoutDraftSuffix(it.version), ''].includes(made.version),
  );
  return drafts.length === 1 ? drafts[0] : undefined;
}
