import { Command } from 'commander';
import { fhirFlag, flag, repeatable } from '../../api/cli/flags.js';
import { writeJUnit } from '../../api/cli/junit.js';
import { indented, printJson, printLine, printLines } from '../../api/cli/output.js';
import { withProgress } from '../../api/cli/progress.js';
import type { PlaceReport } from '../../contract/change-sets.js';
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
import {
  definitionLines,
  describeResults,
  junitCasesOfTests,
  warningLinesOf,
} from '../../features/test-reports/cli/result-lines.js';
import { counted } from '../../fhir/finding.js';
import type { FhirRelease } from '../../fhir/release.js';
import { Settings } from '../../settings.js';
import { CQL_LIMITS, withLimitFlags } from './limit-flags.js';

interface CheckFlags extends GuideFlags, Pick<Settings, 'cqlWorkers' | 'maxCqlMs' | 'maxCqlMb'> {
  with?: string[];
  fhir?: FhirRelease;
  junit?: string;
  json?: true;
}

async function check(folder: string, flags: CheckFlags): Promise<void> {
  const local = await LocalGuide.at(folder);
  const { push, changeSet, tests } = await withProgress('Reading', async (progress) => {
    // Loading the services takes a second, which the other commands need not wait for.
    const { checkGuide } = await import('../../server/check.js');
    const { cqlWorkers, maxCqlMs, maxCqlMb } = flags;
    const request = {
      ...flags,
      with: flags.with ?? [],
      externals: flags.external,
      limits: { cqlWorkers, maxCqlMs, maxCqlMb },
    };
    return checkGuide(local, request, ({ step, done, total }) => progress.show(step, done, total));
  });

  const gates = [
    gateOfFiles(push.refused),
    ...(changeSet?.gates ?? []).filter(({ name }) => name !== 'approvals'),
  ];
  await locatePlaces(gates, folder, local.files);
  const problems = gates.flatMap((gate) => gate.problems);
  if (problems.length > 0) process.exitCode = 1;
  if (flags.junit !== undefined) {
    // Each test case is a case of its own, so their gate would say the same again.
    const ofTests = tests ? junitCasesOfTests(tests) : [];
    const ofGates = junitCasesOf(
      gates.filter(({ name }) => name !== 'tests' || ofTests.length === 0),
    );
    await writeJUnit(flags.junit, [{ name: 'canonry check', cases: [...ofGates, ...ofTests] }]);
  }

  // The gates say where CQL does not compile.
  const warnings = push.warnings.filter(({ reason }) => !reason.startsWith(DOES_NOT_COMPILE));
  const { ignored, members } = push;
  if (flags.json) {
    printJson({ gates, tests: tests ?? null, members, warnings, ignored });
    return;
  }
  printNotes({ ignored, warnings, refused: [] });
  const detailsAt = ({ member, testCase }: PlaceReport) =>
    tests?.cases
      .filter((it) => it.artifact === member && it.name === testCase)
      .flatMap((it) => indented(definitionLines(it))) ?? [];
  printLines(problems.flatMap((problem) => linesOfProblem(problem, { detailsAt })));
  if (tests?.cases.length)
    printLines([...warningLinesOf(tests), `Test cases: ${describeResults(tests)}`]);
  printLine(
    `${counted(members.length, 'artifact')} checked, ${counted(problems.length, 'problem')}.`,
  );
}

export const checkCommand = (): Command =>
  withLimitFlags(withGuideFlags(new Command('check')), CQL_LIMITS)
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
