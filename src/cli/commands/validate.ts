import { Command } from 'commander';
import { flag, repeatable, withClientFlags } from '../../api/cli/flags.js';
import { printJson, printLine } from '../../api/cli/output.js';
import { withProgress } from '../../api/cli/progress.js';
import { listFiles } from '../../features/packaging/files/local-files.js';
import { describeFinding, isError } from '../../fhir/finding.js';
import type { ValidateFlags } from './validate-files.js';

async function validate(paths: string[], flags: ValidateFlags): Promise<void> {
  // The readers load Nest's decorators, which would slow the start of every other command.
  const { asError, FileValidation } = await import('./validate-files.js');
  const listing = listFiles(paths);
  const [checked, ignored] = await withProgress('Validating', async (progress) => {
    const validation = new FileValidation(flags, (done) =>
      progress.show('Validating', done, listing.files.length),
    );
    return [await validation.check(listing.files), [...listing.ignored, ...validation.ignored]];
  });
  const unusable = [...listing.refused, ...ignored.filter(({ file }) => paths.includes(file))];
  const results = [
    ...unusable.map(({ file, reason }) => ({ file, findings: [asError(reason)] })),
    ...checked,
  ];

  const files = results.map(({ file, findings }) => ({
    file,
    valid: !findings.some(isError),
    findings,
  }));
  const invalid = files.filter(({ valid }) => !valid).length;
  if (invalid > 0) process.exitCode = 1;
  if (flags.json) {
    printJson({
      valid: invalid === 0,
      files,
      ignored: ignored.filter(({ file }) => !paths.includes(file)),
    });
    return;
  }
  for (const { file, findings } of files) {
    if (findings.length > 0) printLine(file);
    for (const finding of findings)
      printLine(
        `  ${finding.severity}  ${describeFinding(finding)}${finding.rule ? ` [${finding.rule}]` : ''}`,
      );
  }
  printLine(`${files.length} checked, ${invalid} with errors.`);
}

export const validateCommand = (): Command =>
  withClientFlags(new Command('validate'))
    .description('print what is wrong with resources, and store nothing')
    .argument('<path...>', 'files, folders and FHIR packages')
    .addOption(
      repeatable(
        '--profile <canonical>',
        'a profile to check, beside those in meta.profile; may repeat',
      ),
    )
    .addOption(flag('--base <url>', 'the base of the urls that are made up for bare source files'))
    .action(validate);
