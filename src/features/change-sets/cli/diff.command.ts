import type { Command } from 'commander';
import { perCall, type ClientFlags } from '../../../api/cli/flags.js';
import { printLines } from '../../../api/cli/output.js';
import { withProgress } from '../../../api/cli/progress.js';
import { stringifyIndented, type Json } from '../../../fhir/json.js';
import { diffLines } from './diff-lines.js';
import { onSubject, subjectOf } from './subject-argument.js';

async function diff(
  id: string,
  flags: ClientFlags & { all?: true; member?: string },
): Promise<void> {
  const subject = await subjectOf(id, flags);
  const { differences, vendored } = await withProgress('Comparing', () =>
    subject.differences(flags.member),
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
