import type { Command } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import { perCall, type ClientFlags } from '../../../api/cli/flags.js';
import { printLines, CommandFailed } from '../../../api/cli/output.js';
import { withProgress } from '../../../api/cli/progress.js';
import type { ListedDifference } from '../../../client/index.js';
import { stringifyIndented, type Json } from '../../../fhir/json.js';
import { diffLines } from './diff-lines.js';
import type { Subject } from './subject.js';
import { onSubject, subjectOf } from './subject-argument.js';

const VENDORED = `query ($id: ID!) { changeSet(id: $id) { members(change: "vendored") { type } } }`;

type DiffFlags = ClientFlags & { all?: true; member?: string };

/** What is vendored is only counted, unless it is the member that is asked for. */
async function differencesOf(
  { changeSet: id, review }: Subject,
  flags: DiffFlags,
): Promise<[differences: ListedDifference[], vendored: number]> {
  if (id === undefined) {
    if (flags.member === undefined) return [await review.differences(), 0];
    throw new CommandFailed('--member picks one member of a change set. Leave it out here.');
  }
  const client = clientFor(flags);
  const differences = await client.changeSet(id).differences(flags.member);
  if (flags.member !== undefined) return [differences, 0];
  const { changeSet } = await client.graphql<{ changeSet: { members: unknown[] } }>(VENDORED, {
    id: String(id),
  });
  return [differences, changeSet.members.length];
}

async function diff(id: string, flags: DiffFlags): Promise<void> {
  const subject = await subjectOf(id, flags);
  const [differences, vendored] = await withProgress('Comparing', () =>
    differencesOf(subject, flags),
  );
  const isOne = flags.member !== undefined || subject.changeSet === undefined;
  // `printJson` would not keep the digits of a decimal.
  if (flags.json) process.stdout.write(`${stringifyIndented(differences as unknown as Json)}\n`);
  else printLines(diffLines(differences, vendored, flags.all ?? isOne));
}

export const diffCommand = (): Command =>
  onSubject('diff', 'show what people changed since the last release')
    .addOption(perCall('--member <canonical>', 'show this member only, whatever its change'))
    .addOption(perCall('--all', 'also show what is added and what follows in full'))
    .action(diff);
