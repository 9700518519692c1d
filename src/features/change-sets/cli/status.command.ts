import type { Command } from 'commander';
import { perCall, type ClientFlags } from '../../../api/cli/flags.js';
import { printJson, printLines } from '../../../api/cli/output.js';
import { withProgress } from '../../../api/cli/progress.js';
import { statusLines } from './status-lines.js';
import { canBeReleased } from './subject.js';
import { onSubject, subjectOf } from './subject-argument.js';

async function status(id: string, flags: ClientFlags & { all?: true }): Promise<void> {
  const subject = await subjectOf(id, flags);
  const report = await withProgress('Checking the gates', () => subject.review.status());
  if (flags.json) printJson(report);
  else printLines(statusLines(subject, report, flags.all));
  if (!canBeReleased(report)) process.exitCode = 1;
}

export const statusCommand = (): Command =>
  onSubject('status', 'show what blocks a release; exit 1 unless nothing does')
    .addOption(perCall('--all', 'list every member, every problem and every place'))
    .action(status);
