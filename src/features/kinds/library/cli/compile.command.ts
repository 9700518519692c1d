import { Command } from 'commander';
import { clientFor } from '../../../../api/cli/client.js';
import { findArtifact, theDraft, theDraftOrLatest } from '../../../../api/cli/find-artifact.js';
import { perCall, withClientFlags, type ClientFlags } from '../../../../api/cli/flags.js';
import { CommandFailed, oneLine, printJson, printLines } from '../../../../api/cli/output.js';
import { withProgress } from '../../../../api/cli/progress.js';
import { counted } from '../../../../fhir/finding.js';
import type { CqlDiagnostic } from '../graphql/compilation.types.js';

const RESULT =
  '(fhir: $fhir, id: $id) { succeeded diagnostics { severity rule message line column endLine endColumn } }';
const COMPILE = `query ($fhir: FhirRelease, $id: ID!) { result: compile${RESULT} }`;
const COMPILE_AND_STORE = `mutation ($fhir: FhirRelease, $id: ID!) { result: compileLibrary${RESULT} }`;

interface Result {
  succeeded: boolean;
  diagnostics: CqlDiagnostic[];
}

function verdictOn({ succeeded, diagnostics }: Result, store: boolean): string {
  if (succeeded) return store ? 'compiles, and its ELM is stored.' : 'compiles.';
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  return `does not compile: ${counted(errors.length, 'error')}.${store ? ' Nothing was stored.' : ''}`;
}

async function compile(name: string, flags: ClientFlags & { store?: true }): Promise<void> {
  const client = clientFor(flags);
  const store = flags.store ?? false;
  const { type, id, canonical } = await findArtifact(
    client,
    name,
    store ? theDraft : theDraftOrLatest,
  );
  if (type !== 'Library')
    throw new CommandFailed(`${canonical} is a ${type}. Name the Library that holds its CQL.`);
  const { result } = await withProgress('Compiling', () =>
    client.graphql<{ result: Result }>(store ? COMPILE_AND_STORE : COMPILE, { id }),
  );
  if (!result.succeeded) process.exitCode = 1;
  if (flags.json) {
    printJson({ canonical, ...result, stored: store && result.succeeded });
    return;
  }
  const short = canonical.replace(/\|.*/s, '').replace(/.*\//s, '');
  printLines([
    ...result.diagnostics.map(
      (it) => `${short}:${it.line}:${it.column}: ${it.severity}: ${oneLine(it.message)}`,
    ),
    `${canonical} ${verdictOn(result, store)}`,
  ]);
}

export const compileCommand = (): Command =>
  withClientFlags(new Command('compile'))
    .description("compile a stored Library's CQL; exit 1 on an error")
    .argument('<canonical>', 'the Library; a url alone means its draft, or else its latest release')
    .addOption(perCall('--store', 'save the ELM in the draft'))
    .action(compile);
