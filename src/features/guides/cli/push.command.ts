import { Command, Option } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import { flag, withClientFlags, type ClientFlags } from '../../../api/cli/flags.js';
import { printJson, printLine } from '../../../api/cli/output.js';
import { Progress, withProgress } from '../../../api/cli/progress.js';
import type { PushReport } from '../../../contract/change-sets.js';
import { printReport } from '../../packaging/cli/print-report.js';
import { uploadOf } from '../../packaging/cli/upload.js';
import { LocalGuide } from '../folder/local-guide.js';
import { emptyPushReport } from '../push-report.js';
import { withGuideFlags, type GuideFlags } from './guide-flags.js';

interface PushFlags extends ClientFlags, GuideFlags {
  title?: string;
  description?: string;
  change?: string;
  dryRun?: true;
}

const NAMED_MEMBERS = 8;
const WORDS = { changed: 'changed', added: 'added', follows: 'following', vendored: 'vendored' };

function send(local: LocalGuide, flags: PushFlags, progress: Progress): Promise<PushReport> {
  const { base, version, title, description, external: externals, dryRun, fhir } = flags;
  return clientFor(flags).changeSets.push(uploadOf(local.files, progress), {
    ...{ base, version, title, description, externals, dryRun, fhir },
    change: flags.change?.replace(/^#/, ''),
    onProgress: progress.listener,
  });
}

function printCases({ cases }: PushReport): void {
  const counts = Object.entries(cases).flatMap(([change, count]) =>
    count > 0 ? `${count} ${change}` : [],
  );
  if (counts.length > 0) printLine(`Test cases: ${counts.join(', ')}.`);
}

function printOutcome(
  { changeSet, members, refused }: PushReport,
  { server, dryRun }: PushFlags,
): void {
  if (refused.length > 0) {
    printLine('Nothing was stored, since a guide is pushed whole or not at all.');
    return;
  }
  if (members.length === 0) {
    printLine('Nothing differs from the last release, so there is no change set.');
    return;
  }

  const groups = Object.entries(WORDS).map(([change, word]) => ({
    word,
    all: members.filter((it) => it.change === change),
  }));
  for (const { word, all } of groups.filter((it) => it.all.length <= NAMED_MEMBERS))
    for (const { canonical } of all) printLine(`${word.padEnd(9)}  ${canonical}`);
  const counts = groups
    .flatMap(({ word, all }) => (all.length > 0 ? `${all.length} ${word}` : []))
    .join(', ');
  if (dryRun) {
    printLine(`The change set would have ${counts}. Nothing was stored, since this is a dry run.`);
    return;
  }
  printLine(
    `Change set ${changeSet ?? ''} has ${counts}: ${server}/change-sets/${changeSet ?? ''}`,
  );
  printLine(`Next: canonry status ${changeSet ?? ''}`);
}

async function push(folder: string, flags: PushFlags): Promise<void> {
  const local = await LocalGuide.at(folder);
  const sent =
    local.notes.refused.length > 0
      ? emptyPushReport()
      : await withProgress('Reading', (progress) => send(local, flags, progress));
  const report = local.withNotes(sent);
  if (report.refused.length > 0) process.exitCode = 1;
  if (flags.json) {
    printJson(report);
    return;
  }
  printReport(report);
  printCases(report);
  printOutcome(report, flags);
}

export const pushCommand = (): Command =>
  withGuideFlags(withClientFlags(new Command('push')))
    .description("take a guide's repository into a change set, as drafts")
    .addOption(new Option('--title <text>', "the change set's title"))
    .addOption(new Option('--description <text>', 'why it is made, in Markdown'))
    .addOption(
      new Option('--change <id>', "the change set to update; the guide's open one unless said"),
    )
    .addOption(flag('--dry-run', 'report what it would do, and store nothing'))
    .action(push);
