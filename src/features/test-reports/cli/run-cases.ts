import { Command } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import {
  findArtifact,
  theDraftOrLatest,
  type BareUrlRule,
} from '../../../api/cli/find-artifact.js';
import { perCall, type ClientFlags } from '../../../api/cli/flags.js';
import { writeJUnit } from '../../../api/cli/junit.js';
import { printJson, printLines } from '../../../api/cli/output.js';
import { withProgress } from '../../../api/cli/progress.js';
import type { Canonry, Tested } from '../../../client/index.js';
import { CHANGE_SET_ID, changeSetId } from '../../change-sets/cli/subject-argument.js';
import { isFailure, junitCasesOfTests, resultLines, type ResultPrinting } from './result-lines.js';

export interface CaseFlags extends ClientFlags, ResultPrinting {
  junit?: string;
  current?: true;
  retry?: true;
}

export const testedBy = async (client: Canonry, id: string, rule: BareUrlRule): Promise<Tested> =>
  CHANGE_SET_ID.test(id) ? changeSetId(id) : (await findArtifact(client, id, rule)).canonical;

/** `canonry test`, for a Library, a Measure or a change set. */
export async function runCases(id: string, flags: CaseFlags): Promise<void> {
  const client = clientFor(flags);
  const tested = await testedBy(client, id, theDraftOrLatest);
  const { current, retry } = flags;
  const report = await withProgress('Loading the logic', (progress) =>
    client.tests.run(tested, { current, retry, onProgress: progress.listener }),
  );
  if (report.cases.some(isFailure)) process.exitCode = 1;
  if (flags.json) printJson(report);
  else printLines(resultLines(report, flags));
  if (flags.junit !== undefined)
    await writeJUnit(flags.junit, [{ name: 'canonry test', cases: junitCasesOfTests(report) }]);
}

export const withCaseFlags = (command: Command): Command =>
  command

    .addOption(perCall('--all', "show every case's failure and warnings in full"))
    .addOption(perCall('--coverage', 'list the clauses that no case has covered'))
    .addOption(
      perCall(
        '--current',
        "for a release: run its url's present cases, not those that it has locked",
      ),
    )
    .addOption(perCall('--retry', 'run again the cases that were stopped at a limit'));
