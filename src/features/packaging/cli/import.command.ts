import { Command } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import { flag, withClientFlags, type ClientFlags } from '../../../api/cli/flags.js';
import { CommandFailed, printJson, printLine } from '../../../api/cli/output.js';
import { withProgress } from '../../../api/cli/progress.js';
import { hasNoSourceFile, kindByName } from '../../../fhir/files/file-kinds.js';
import { emptyReport, type ImportReport } from '../../../fhir/files/import-report.js';
import type { FileNote } from '../../../fhir/files/note-groups.js';
import { listFiles, type LocalFile } from '../files/local-files.js';
import { keysFlag } from './keys-flag.js';
import { printReport } from './print-report.js';
import { uploadOf } from './upload.js';

interface ImportFlags extends ClientFlags {
  atomic?: true;
  asDraft?: true;
  asReleased?: true;
  dryRun?: true;
  strict?: true;
  base?: string;
  keys?: string[];
}

function upload(files: readonly LocalFile[], flags: ImportFlags): Promise<ImportReport> {
  const { atomic, asDraft, asReleased, dryRun, strict, base } = flags;
  const [fhirFromPackage, unpaired] = [flags.fhir === undefined, hasNoSourceFile(files)];
  const sent = files.map((file) => ({ ...file, path: file.name }));
  const options = { atomic, asDraft, asReleased, dryRun, strict, base, fhirFromPackage, unpaired };
  return withProgress('Importing', (progress) =>
    clientFor(flags).import(uploadOf(sent, progress), options),
  );
}

/** Only a package carries signatures, so any other file is refused too. */
async function verified(files: readonly LocalFile[], keyFiles: string[]): Promise<FileNote[]> {
  const { demandVerified, readTrustedKeys } = await import('./verifying/index.js');
  const keys = await readTrustedKeys(keyFiles);
  const loose = files.find(({ name }) => (kindByName(name) ?? 'archive') !== 'archive');
  if (loose !== undefined)
    throw new CommandFailed(
      `${loose.name} is not signed: only a package (.tgz) carries signatures.\nNothing was stored.`,
    );
  const archives = files.map(({ name }) => ({ name, path: name }));
  return (await demandVerified(archives, keys)).map((reason) => ({ file: '--keys', reason }));
}

async function importPaths(paths: string[], flags: ImportFlags): Promise<void> {
  const { files, ignored, refused } = listFiles(paths);
  const notes = flags.keys ? await verified(files, flags.keys) : [];
  const stored =
    files.length === 0 || (flags.atomic && refused.length > 0)
      ? emptyReport()
      : await upload(files, flags);
  const report = {
    ...stored,
    refused: [...refused, ...stored.refused],
    warnings: [...notes, ...stored.warnings],
    ignored: [...ignored, ...stored.ignored],
  };
  if (flags.json) printJson(report);
  else printReport(report, flags.dryRun && 'Dry run, so nothing was stored');
  if (report.refused.length === 0) return;
  if (flags.atomic && !flags.json)
    printLine(`Nothing ${flags.dryRun ? 'would be' : 'was'} stored, since the import is atomic.`);
  process.exitCode = 1;
}

export const importCommand = (): Command =>
  withClientFlags(new Command('import'))
    .description('load files and folders into a server')
    .argument('<path...>', 'files, folders and FHIR packages')
    .addOption(flag('--atomic', 'store nothing unless all can be stored'))
    .addOption(flag('--as-draft', 'store every artifact as a draft'))
    .addOption(
      flag(
        '--as-released',
        'store what has no status, such as a ModelInfo, as published elsewhere',
      ),
    )
    .addOption(flag('--dry-run', 'report what would happen, and store nothing'))
    .addOption(flag('--strict', 'refuse whatever a create over REST would refuse'))
    .addOption(flag('--base <url>', 'the base of the urls that are made up for bare source files'))
    .addOption(keysFlag('store nothing unless every package verifies against these keys'))
    .action(importPaths);
