import { existsSync } from 'node:fs';
import { Command } from 'commander';
import { clientFor } from '../../api/cli/client.js';
import { findArtifact, theLatest } from '../../api/cli/find-artifact.js';
import { flag, withClientFlags } from '../../api/cli/flags.js';
import { CHANGE_SET_ID } from '../../features/change-sets/cli/subject-argument.js';
import {
  runTestScripts,
  withScriptFlags,
  type ScriptFlags,
} from '../../features/kinds/test-script/cli/run-script.js';
import {
  runCases,
  withCaseFlags,
  type CaseFlags,
} from '../../features/test-reports/cli/run-cases.js';

type TestFlags = CaseFlags & Partial<ScriptFlags>;

async function isScript(id: string, flags: TestFlags): Promise<boolean> {
  // A target may be left in the environment, so it does not decide by itself.
  if (CHANGE_SET_ID.test(id)) return flags.target !== undefined && existsSync(id);
  if (!id.includes(':') || id.includes('#') || existsSync(id)) return true;
  const { type } = await findArtifact(clientFor(flags), id, theLatest);
  return (
    type === 'TestScript' ||
    (flags.target !== undefined && type !== 'Library' && type !== 'Measure')
  );
}

async function test(id: string, flags: TestFlags, command: Command): Promise<void> {
  if (!(await isScript(id, flags))) return runCases(id, flags);
  const { target } = flags;
  if (target === undefined)
    command.error(
      "error: required option '--target <url>' not specified. A TestScript needs it. For test cases, give a change set's id or a canonical.",
    );
  return runTestScripts(id, { ...flags, target });
}

export function testCommand(): Command {
  const command = withClientFlags(new Command('test'))
    .description('run the test cases of a change set, a Library or a Measure, or run a TestScript')
    .argument('<id>', "a change set's id, a canonical, a TestScript's file, or a folder of them")
    .addOption(flag('--junit <file>', 'write the results there as JUnit XML'))
    .action(test);
  return withScriptFlags(withCaseFlags(command));
}
