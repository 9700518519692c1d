import type { Caller } from '../../access/permissions.js';
import type { StoredResource } from '../stored-resource.js';
import type { Submission } from './submission-checker.js';
import type { WriteResult } from './write-result.js';

/**
 * How an update that turns a draft active is put through the release gates. The writer never makes
 * a draft active itself, and the server does not start without a provider of this.
 */
export abstract class DraftReleaser {
  /** Turns a stored draft into the active `submission`, or refuses. */
  abstract releaseByUpdate(
    caller: Caller,
    draft: StoredResource,
    submission: Submission,
  ): Promise<WriteResult>;
}
