import type { Command } from 'commander';
import { perCall, type ClientFlags } from '../../../api/cli/flags.js';
import { CommandFailed, printJson, printLines } from '../../../api/cli/output.js';
import { withProgress } from '../../../api/cli/progress.js';
import { type ReleaseDetails, InvalidError } from '../../../client/index.js';
import { memberLines, refusalLines, warningLines } from './status-lines.js';
import type { Subject } from './subject.js';
import { onSubject, subjectOf } from './subject-argument.js';

/** The server refuses in running text. If gates are the cause, they are shown as `status` shows them. */
async function explainRefusal(
  error: unknown,
  subject: Subject,
  { json }: ClientFlags,
): Promise<never> {
  if (!(error instanceof InvalidError)) throw error;
  const report = await withProgress('Checking the gates', () => subject.review.status());
  if (report.gates.every(({ met }) => met)) throw error;
  if (json) printJson(report);
  else printLines(refusalLines(subject, report));
  throw new CommandFailed('Nothing was released.');
}

async function release(id: string, flags: ClientFlags & ReleaseDetails): Promise<void> {
  const subject = await subjectOf(id, flags);
  const { report, package: published } = await withProgress('Releasing', () =>
    subject.review.release(flags),
  ).catch((error: unknown) => explainRefusal(error, subject, flags));
  if (flags.json) {
    printJson({ ...report, package: published });
    return;
  }
  // A single artifact may have got another version than its draft had.
  const name = subject.changeSet === undefined ? report.members[0]?.canonical : undefined;
  printLines([
    `Released ${name ?? subject.name}.`,
    ...(name !== undefined && report.members.length === 1 ? [] : memberLines(report)),
    ...(published === null ? [] : [`Published the package ${published}.`]),
    ...warningLines(report.warnings),
  ]);
}

export const releaseCommand = (): Command =>
  onSubject('release', 'release it if every gate is met, as an admin')
    .addOption(
      perCall('--version <version>', 'for a single artifact: the version to release it as'),
    )
    .addOption(perCall('--label <text>', 'a label for the release'))
    .action(release);
