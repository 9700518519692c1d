import { Command } from 'commander';
import { fhirFlag, flag, repeatable } from '../../api/cli/flags.js';
import { junitXmlOf, writeJUnit } from '../../api/cli/junit.js';
import { printJson, printLine } from '../../api/cli/output.js';
import { withProgress } from '../../api/cli/progress.js';
import {
  gateOfFiles,
  junitCasesOf,
  linesOfProblem,
  locatePlaces,
} from '../../features/guides/cli/check-report.js';
import { withGuideFlags, type GuideFlags } from '../../features/guides/cli/guide-flags.js';
import { LocalGuide } from '../../features/guides/folder/local-guide.js';
import { DOES_NOT_COMPILE } from '../../features/guides/push-report.js';
import { printNotes } from '../../features/packaging/cli/print-report.js';
import { counted } from '../../fhir/finding.js';
import type { FhirRelease } from '../../fhir/release.js';

interface CheckFlags extends GuideFlags {
  with?: string[];
  fhir?: FhirRelease;
  junit?: string;
  json?: true;
}

async function check(folder: string, flags: CheckFlags): Promise<void> {
  const local = await LocalGuide.at(folder);
  const { push, changeSet } = await withProgress('Reading', async (progress) => {
    // Loading the services takes a second, which the other commands need not wait for.
    const { checkGuide } = await import('../../server/check.js');
    const request = { ...flags, with: flags.with ?? [], externals: flags.external };
    return checkGuide(local, request, ({ step, done, total }) => progress.show(step, done, total));
  });

  const gates = [
    gateOfFiles(push.refused),
    ...(changeSet?.gates ?? []).filter(({ name }) => name !== 'approvals'),
  ];
  await locatePlaces(gates, folder, local.files);
  const problems = gates.flatMap((gate) => gate.problems);
  if (problems.length > 0) process.exitCode = 1;
  if (flags.junit !== undefined)
    await writeJUnit(flags.junit, junitXmlOf('canonry check', junitCasesOf(gates)));

  // The gates say where CQL does not compile.
  const warnings = push.warnings.filter(({ reason }) => !reason.startsWith(DOES_NOT_COMPILE));
  const { ignored, members } = push;
  if (flags.json) {
    printJson({ gates, tests: null, members, warnings, ignored });
    return;
  }
  printNotes({ ignored, warnings, refused: [] });
  for (const line of problems.flatMap((problem) => linesOfProblem(problem))) printLine(line);
  printLine(
    `${counted(members.length, 'artifact')} checked, ${counted(problems.length, 'problem')}.`,
  );
}

export const checkCommand = (): Command =>
  withGuideFlags(new Command('check'))
    .description('say what would keep a guide from being released; needs no server')
    .addOption(
      repeatable(
        '--with <path>',
        'what the guide needs and does not hold, such as models or packages; may repeat',
      ),
    )
    .addOption(fhirFlag("the FHIR release; the guide's own unless said"))
    .addOption(flag('--junit <file>', 'write the results there as JUnit XML'))
    .addOption(flag('--json', 'print JSON'))
    .action(check);
