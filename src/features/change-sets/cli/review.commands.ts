import type { Command } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import { perCall, repeatablePerCall, type ClientFlags } from '../../../api/cli/flags.js';
import { printJson, printLines } from '../../../api/cli/output.js';
import { withProgress } from '../../../api/cli/progress.js';
import type { StatusReport, Verdict } from '../../../client/index.js';
import { nextStep } from './status-lines.js';
import { type Subject, changeSetSubject } from './subject.js';
import { onChangeSet, onSubject, subjectOf } from './subject-argument.js';

/** Every step answers with the gates, and those may have CQL to compile. */
async function takeStep(
  subject: Subject,
  { json }: ClientFlags,
  [doing, done]: [string, string],
  step: () => Promise<StatusReport>,
): Promise<void> {
  const report = await withProgress(doing, step);
  if (json) printJson(report);
  else printLines([`${done} ${subject.name}.`, ...nextStep(subject, report)]);
}

async function submit(
  id: string,
  flags: ClientFlags & { text?: string; reviewer?: string[] },
): Promise<void> {
  const subject = await subjectOf(id, flags);
  await takeStep(subject, flags, ['Submitting', 'Submitted'], () =>
    subject.review.submit({ text: flags.text, reviewers: flags.reviewer }),
  );
}

async function approve(
  id: string,
  { text, digest, ...flags }: ClientFlags & Verdict,
): Promise<void> {
  const subject = await subjectOf(id, flags);
  await takeStep(subject, flags, ['Approving', 'Approved'], () =>
    subject.review.approve({ text, digest }),
  );
}

async function requestChanges(
  id: string,
  { text, digest, ...flags }: ClientFlags & Verdict,
): Promise<void> {
  const subject = await subjectOf(id, flags);
  await takeStep(subject, flags, ['Requesting changes', 'Requested changes to'], () =>
    subject.review.requestChanges({ text, digest }),
  );
}

async function waive(
  id: number,
  {
    rule,
    reason,
    member,
    ...flags
  }: ClientFlags & { rule: string; reason: string; member?: string },
): Promise<void> {
  const client = clientFor(flags);
  await takeStep(
    changeSetSubject(client, id),
    flags,
    ['Waiving', `Waived ${rule} for ${member ?? 'all members'} in`],
    () => client.changeSet(id).waive({ rule, reason, member }),
  );
}

const digestFlag = () =>
  perCall(
    '--digest <digest>',
    'refuse if anything has changed since "status --json" gave this approvalDigest',
  );

export const submitCommand = (): Command =>
  onSubject('submit', 'ask for a review')
    .addOption(perCall('--text <text>', 'what reviewers should know'))
    .addOption(repeatablePerCall('--reviewer <name>', 'a user to ask; may repeat'))
    .action(submit);

export const approveCommand = (): Command =>
  onSubject('approve', 'approve it as it stands, as a reviewer')
    .addOption(perCall('--text <text>', 'a note to go with the approval'))
    .addOption(digestFlag())
    .action(approve);

export const requestChangesCommand = (): Command =>
  onSubject('request-changes', 'hold it back, as a reviewer')
    .addOption(perCall('--text <text>', 'what should change').makeOptionMandatory())
    .addOption(digestFlag())
    .action(requestChanges);

export const waiveCommand = (): Command =>
  onChangeSet('waive', 'let a rule stay broken, as a reviewer')
    .addOption(
      perCall(
        '--rule <rule>',
        'the rule, as "status" names it, or test:NAME for one test case',
      ).makeOptionMandatory(),
    )
    .addOption(perCall('--reason <text>', 'why; it is kept with the release').makeOptionMandatory())
    .addOption(perCall('--member <canonical>', 'waive it for this member only'))
    .action(waive);
