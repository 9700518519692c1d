import { Command } from 'commander';
import { existsSync, statSync } from 'node:fs';
import { clientFor, explained } from '../../../../api/cli/client.js';
import { asArgument, flag, repeatable, type ClientFlags } from '../../../../api/cli/flags.js';
import { writeJUnit, type JUnitSuite } from '../../../../api/cli/junit.js';
import { printJson, printLine, printLines } from '../../../../api/cli/output.js';
import { counted } from '../../../../fhir/finding.js';
import { asString, type Resource } from '../../../../fhir/json.js';
import { operationOutcome } from '../../../../fhir/outcome.js';
import { Settings } from '../../../../settings.js';
import { junitCasesOf } from '../junit.js';
import { type ActionResult, type RunResult, labelOf, type SectionResult } from '../results.js';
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
  return (section, action) => {
    const { result, description, message } = action;
    if (section !== current) printLine((current = section));
    printLine(
      `  ${labelOf(action).padEnd(7)}  ${message}${description === undefined || result === 'pass' || result === 'skip' ? '' : `\n           (${description})`}`,
    );
  };
}

function totalsOf(tests: readonly SectionResult[]): string {
  const count = (result: string) => tests.filter((test) => test.result === result).length;
  return `${count('pass')} passed, ${count('fail')} failed, ${count('skip')} skipped.`;
}

/** A run that could check nothing is no success either. */
const isFailure = ({ result, tests }: RunResult): boolean =>
  result === 'fail' ||
  (result === 'pending' &&
    !tests.some(({ actions }) =>
      actions.some((it) => it.kind === 'assert' && it.result === 'pass'),
    ));

interface ScriptRun {
  suite: JUnitSuite;
  tests: SectionResult[];
  hasFailed: boolean;
  /** Its TestReport, or an OperationOutcome if it could not be run. */
  report: Resource;
}

async function runOne(name: string, flags: ScriptFlags, folder?: string): Promise<ScriptRun> {
  // These bring the validator with them, which the other commands need not wait for.
  const [{ runScript }, { ScriptSource }] = await Promise.all([
    import('../runner.js'),
    import('./script-source.js'),
  ]);
  const { maxDepth, maxFhirpathMs, maxBodyBytes } = new Settings();
  const fhir = flags.fhir ?? 'r4';
  const source = new ScriptSource(
    clientFor(flags),
    { fhir, maxDepth },
    [flags.fixtures ?? [], folder ?? []].flat(),
  );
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

  if (!flags.json)
    printLine(`${run.setup.result === 'fail' ? 'The setup failed. ' : ''}${totalsOf(run.tests)}`);
  return {
    suite: { name: asString(script.name) ?? name, cases: junitCasesOf(run) },
    tests: run.tests,
    hasFailed: isFailure(run),
    report: testReport(script, run, fhir),
  };
}

/** One script that cannot be run keeps no other from running. */
function notRun(file: string, error: unknown, { json }: ScriptFlags): ScriptRun {
  const message = explained(error);
  if (!json) printLine(`  error    ${message}`);
  return {
    suite: { name: file, cases: [{ name: file, fault: { tag: 'error', message }, log: '' }] },
    tests: [],
    hasFailed: true,
    report: operationOutcome([
      { severity: 'error', code: 'invalid', message: `${file}: ${message}` },
    ]),
  };
}

async function runFolder(folder: string, flags: ScriptFlags): Promise<ScriptRun[]> {
  const files = await (await import('./script-files.js')).scriptFilesIn(folder);
  const runs: ScriptRun[] = [];
  for (const file of files) {
    if (!flags.json) printLine(`== ${file}`);
    runs.push(
      await runOne(file, flags, folder).catch((error: unknown) => notRun(file, error, flags)),
    );
  }
  if (flags.json) return runs;
  const failed = files.filter((_, index) => runs[index]?.hasFailed);
  printLines([
    '',
    ...failed.map((file) => `failed  ${file}`),
    `${counted(runs.length, 'script')}, of which ${failed.length} failed. Their tests: ${totalsOf(runs.flatMap(({ tests }) => tests))}`,
  ]);
  return runs;
}

/** `canonry test`, for a TestScript or a folder of them. */
export async function runTestScripts(name: string, flags: ScriptFlags): Promise<void> {
  const isFolder = existsSync(name) && statSync(name).isDirectory();
  const runs = isFolder ? await runFolder(name, flags) : [await runOne(name, flags)];
  if (runs.some(({ hasFailed }) => hasFailed)) process.exitCode = 1;
  const entry = runs.map(({ report }) => ({ resource: report }));
  if (flags.json)
    printJson(isFolder ? { resourceType: 'Bundle', type: 'collection', entry } : runs[0]?.report);
  if (flags.junit !== undefined)
    await writeJUnit(
      flags.junit,
      runs.map(({ suite }) => suite),
    );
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
