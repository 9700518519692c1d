import type { Caller } from '../../access/permissions.js';
import type { StoredResource } from '../stored-resource.js';
import type { WriteResult } from './write-result.js';

/** How an update that turns an active artifact retired is made the same step as `$retire`. */
export abstract class ArtifactRetirer {
  abstract retireByUpdate(caller: Caller, active: StoredResource): Promise<WriteResult>;
}
