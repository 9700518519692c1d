import { Refusal } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { formatCanonical } from '../../versioning/canonical.js';
import { isTagOf, tagsIn } from './entity-tags.js';
import { describeResource, etagOf, referenceTo, type StoredResource } from './stored-resource.js';

export class VersionTaken extends Refusal {
  constructor(holder: StoredResource) {
    const canonical =
      formatCanonical(holder.url ?? '', holder.version) +
      (holder.version ? '' : ' with no version');
    const message = holder.deleted
      ? `${canonical} was released and later deleted, and stays taken for good. Use another version.`
      : `${canonical} is taken by ${referenceTo(holder)}. Use another version.`;
    super('conflict', { code: 'duplicate', rule: 'unique-version', message });
  }
}

export class ReleasedContentChanged extends Refusal {
  constructor(released: StoredResource) {
    const retiring = released.status === 'active' ? ', or withdraw this one with $retire' : '';
    super('conflict', {
      code: 'business-rule',
      rule: 'released-content',
      message: `${describeResource(released)} is ${released.status ?? ''}, and released content never changes. Start a new version with $draft${retiring}.`,
    });
  }
}

export class ActiveArtifactDeleted extends Refusal {
  constructor(active: StoredResource) {
    super('conflict', {
      code: 'business-rule',
      rule: 'released-content',
      message: `${describeResource(active)} is active, so it cannot be deleted. Withdraw it with $retire first.`,
    });
  }
}

/** A step that the lifecycle, draft → active → retired, has no place for. */
export class WrongStatus extends Refusal {
  constructor(resource: StoredResource, rule: string) {
    const state = resource.status === null ? 'is no artifact' : `has the status ${resource.status}`;
    super('invalid', {
      code: 'business-rule',
      rule: 'lifecycle',
      message: `${describeResource(resource)} ${state}. ${rule}`,
    });
  }
}

export class Deleted extends Refusal {
  constructor(name: string) {
    super('gone', { code: 'deleted', message: `${name} was deleted.` });
  }
}

export class StaleRevision extends Refusal {
  constructor(ifMatch: string, current: StoredResource | undefined) {
    const now =
      current === undefined
        ? 'nothing is stored there'
        : `${referenceTo(current)} is at ${etagOf(current)}`;
    super('precondition-failed', {
      code: 'conflict',
      message: `If-Match is ${quoted(ifMatch)}, but ${now}. Read it again, and redo the change on that.`,
    });
  }
}

/** Refuses unless `ifMatch` is absent, or names the current revision. */
export function demandRevision(
  ifMatch: string | undefined,
  current: StoredResource | undefined,
): void {
  if (ifMatch === undefined) return;
  const live = current?.deleted ? undefined : current;
  if (live === undefined || !tagsIn(ifMatch).some((tag) => isTagOf(tag, live)))
    throw new StaleRevision(ifMatch, live);
}
