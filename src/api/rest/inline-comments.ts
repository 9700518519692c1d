import type { Caller } from '../../core/access/permissions.js';
import type { Revision } from '../../core/artifacts/stored-resource.js';
import type { Resource } from '../../fhir/json.js';

/** What `_comments` needs from whoever keeps comments. The server does not start without it. */
export abstract class InlineComments {
  /** The resource with its comments as extensions, or nothing if there are none to add. */
  abstract shownInResource(caller: Caller, artifact: Revision): Promise<Resource | undefined>;
}
