import { Command, InvalidArgumentError } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import { findArtifact, theDraft } from '../../../api/cli/find-artifact.js';
import { withClientFlags, type ClientFlags } from '../../../api/cli/flags.js';
import { type Subject, artifactSubject, changeSetSubject } from './subject.js';

export const CHANGE_SET_ID = /^#?(\d{1,9})$/;

/** Reads `7` or `#7`. */
export function changeSetId(text: string): number {
  const digits = CHANGE_SET_ID.exec(text)?.[1];
  if (digits !== undefined) return Number(digits);
  throw new InvalidArgumentError(
    'Give the id of a change set, such as 7. "canonry change-sets" lists them.',
  );
}

/** The one place that tells a change set from an artifact. */
export async function subjectOf(id: string, flags: ClientFlags): Promise<Subject> {
  const client = clientFor(flags);
  return CHANGE_SET_ID.test(id)
    ? changeSetSubject(client, changeSetId(id))
    : artifactSubject(client, await findArtifact(client, id, theDraft));
}

/** A command whose first argument is for `subjectOf`. */
export const onSubject = (name: string, description: string): Command =>
  withClientFlags(new Command(name))
    .description(description)
    .argument('<id>', "a change set's id, or a canonical; a url alone means its draft");

/** A command whose first argument is a change set's id, as a number. */
export const onChangeSet = (name: string, description: string): Command =>
  withClientFlags(new Command(name))
    .description(description)
    .argument('<id>', "a change set's id", changeSetId);
