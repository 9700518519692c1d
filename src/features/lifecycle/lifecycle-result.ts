import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import type { WriteResult } from '../../core/artifacts/writing/write-result.js';
import type { Finding } from '../../fhir/finding.js';

/** What a step of the lifecycle wrote, the root first. */
export interface LifecycleResult {
  artifacts: StoredResource[];
  warnings: string[];
  /** The id of the change set that new drafts went into. */
  changeSet?: number | undefined;
}

export const warningFinding = (message: string): Finding => ({
  severity: 'warning',
  code: 'business-rule',
  message,
});

/** A step of the lifecycle that an update asked for, as the result of that update. */
export const asUpdate = (
  { artifacts, warnings }: LifecycleResult,
  findings: readonly Finding[] = [],
): WriteResult => ({
  stored: artifacts[0] as StoredResource,
  outcome: 'updated',
  findings: [...findings, ...warnings.map(warningFinding)],
});
