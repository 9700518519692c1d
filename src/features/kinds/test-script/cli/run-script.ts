import { Command } from 'commander';
import { clientFor } from '../../../../api/cli/client.js';
import { asArgument, flag, repeatable, type ClientFlags } from '../../../../api/cli/flags.js';
import { writeJUnit } from '../../../../api/cli/junit.js';
import { printJson, printLine } from '../../../../api/cli/output.js';
import { asString } from '../../../../fhir/json.js';
import { Settings } from '../../../../settings.js';
import { junitXml } from '../junit.js';
import type { ActionResult, RunResult } from '../results.js';
import { parseVariables } from '../run-input.js';
import { testReport } from '../test-report.js';
import { targetAddress } from './target-address.js';

export interface ScriptFlags extends ClientFlags {
  target: [string, ...string[]];
  allow?: string[];
  targetToken?: string;
  variable?: string[];
  fixtures?: string;
  junit?: string;
}

function progressPrinter(): (section: string, action: ActionResult) => void {
  let current: string | undefined;
  return (section, { result, description, message }) => {
    if (section !== current) printLine((current = section));
    printLine(
      `  ${result.padEnd(7)}  ${message}${description === undefined || result === 'pass' || result === 'skip' ? '' : `\n           (${description})`}`,
    );
  };
}

function printTotals({ setup, tests }: RunResult): void {
  const count = (result: string) => tests.filter((test) => test.result === result).length;
  printLine(
    `${setup.result === 'fail' ? 'The setup failed. ' : ''}${count('pass')} passed, ${count('fail')} failed, ${count('skip')} skipped.`,
  );
}

/** A run that could check nothing is no success either. */
const isFailure = ({ result, tests }: RunResult): boolean =>
  result === 'fail' ||
  (result === 'pending' &&
    !tests.some(({ actions }) =>
      actions.some((it) => it.kind === 'assert' && it.result === 'pass'),
    ));

/** `canonry test`, for a TestScript. */
export async function runTestScript(name: string, flags: ScriptFlags): Promise<void> {
  // These bring the validator with them, which the other commands need not wait for.
  const [{ runScript }, { ScriptSource }] = await Promise.all([
    import('../runner.js'),
    import('./script-source.js'),
  ]);
  const { maxDepth, maxFhirpathMs, maxBodyBytes } = new Settings();
  const fhir = flags.fhir ?? 'r4';
  const source = new ScriptSource(clientFor(flags), { fhir, maxDepth }, flags.fixtures);
  const script = await source.script(name);
  const run = await runScript(script, {
    fhir,
    maxDepth,
    targets: flags.target,
    allowed: [...flags.target, ...(flags.allow ?? [])],
    credential:
      flags.targetToken === undefined
        ? undefined
        : { base: flags.target[0], token: flags.targetToken },
    variables: parseVariables(flags.variable ?? []),
    fixtureAt: (reference) => source.fixtureAt(reference),
    profiles: source,
    maxBytes: 8 * maxBodyBytes,
    maxExpressionMs: 10 * maxFhirpathMs,
    maxRunMs: Infinity,
    onAction: flags.json ? undefined : progressPrinter(),
  });

  if (isFailure(run)) process.exitCode = 1;
  if (flags.json) printJson(testReport(script, run, fhir));
  else printTotals(run);
  if (flags.junit === undefined) return;
  await writeJUnit(flags.junit, junitXml(asString(script.name) ?? name, run));
}

const nameAndValue = asArgument((text) => {
  parseVariables([text]);
  return text;
});

export const withScriptFlags = (command: Command): Command =>
  command

    .addOption(
      repeatable(
        '--target <url>',
        'for a TestScript: the FHIR base to test; one for each of its destinations',
        targetAddress,
      ),
    )
    .addOption(
      flag(
        '--target-token <token>',
        'a bearer token for the first target; --token is never sent there',
      ),
    )
    .addOption(
      repeatable(
        '--allow <url>',
        'another base that the script may reach; may repeat',
        targetAddress,
      ),
    )
    .addOption(
      repeatable(
        '--variable <name=value>',
        "a value for one of the script's variables; may repeat",
        nameAndValue,
      ),
    )
    .addOption(
      flag('--fixtures <folder>', "where fixture files are, beside the script's own folder"),
    );
