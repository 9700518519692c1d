import { WrongStatus } from '../../core/artifacts/errors.js';
import { isArtifact, type StoredResource } from '../../core/artifacts/stored-resource.js';
import { BadParameter } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { isReleased } from '../../versioning/status.js';

export function demandDraft(artifact: StoredResource, step: string): void {
  if (!isArtifact(artifact) || isReleased(artifact))
    throw new WrongStatus(artifact, `Only a draft can be ${step}.`);
}

export function demandChoice(
  name: string,
  value: string | undefined,
  choices: readonly string[],
): void {
  if (value !== undefined && !choices.includes(value))
    throw new BadParameter(`${name} takes ${choices.join(', ')}, not ${quoted(value)}.`);
}
