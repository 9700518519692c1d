import { describeResource, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ChangeSet } from '../../../core/binding/change-sets/change-set.js';
import { BadParameter, Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { withoutDraftSuffix } from '../../../versioning/status.js';
import type { Family } from '../family.js';

export const VERSION_BEHAVIORS = ['default', 'check', 'force'] as const;

export interface VersionRequest {
  version?: string | undefined;
  versionBehavior?: string | undefined;
}

export function demandVersion(version: string | undefined): void {
  if (version !== undefined && (version === '' || version !== version.trim())) {
    throw new BadParameter(
      `The version ${quoted(version)} is empty, or has white space at one end.`,
    );
  }
}

/** The version that each draft of a family gets, by its key. Empty if there is none to give. */
export function versionsToRelease(
  family: Family,
  { version, versionBehavior }: VersionRequest,
): Map<number, string> {
  const { subject, drafts } = family;
  const root = (subject instanceof ChangeSet ? subject.guide?.resource : subject) ?? {
    version: '',
  };
  function versionOf(draft: StoredResource): string {
    if (family.isVendored(draft)) return draft.version;
    const own = withoutDraftSuffix(draft.version);
    if (own === '') return version ?? withoutDraftSuffix(root.version);
    if (version === undefined || version === own || versionBehavior === 'default') return own;
    if (versionBehavior === 'force') return version;
    // With no behaviour named, only the children that were in step with the root follow it.
    if (versionBehavior === undefined) return draft.version === root.version ? version : own;
    throw new Refusal('invalid', {
      code: 'business-rule',
      rule: 'version-check',
      message: `${describeResource(draft)} would be released as ${quoted(own)}, not as ${quoted(version)}. To override that, use the versionBehavior "force".`,
    });
  }
  return new Map(drafts.map((draft) => [draft.key, versionOf(draft)]));
}
