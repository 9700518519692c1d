import { rename, rm, writeFile } from 'node:fs/promises';
import { Command, InvalidArgumentError } from 'commander';
import { clientFor } from '../../../api/cli/client.js';
import { flag, perCall, withClientFlags, type ClientFlags } from '../../../api/cli/flags.js';
import { CommandFailed, printJson, printLine } from '../../../api/cli/output.js';
import type { PackageOptions } from '../../../client/index.js';
import { messageOf } from '../../../fhir/errors.js';
import { kindByName } from '../../../fhir/files/file-kinds.js';
import { asObject, asString, objectsIn } from '../../../fhir/json.js';

interface ExportFlags extends ClientFlags {
  out: string;
  manifest?: string;
  strict?: true;
  tests?: true;
  reviewers?: true;
}

function outputFile(path: string): string {
  if (kindByName(path) === 'archive' || kindByName(path) === 'json') return path;
  throw new InvalidArgumentError(
    'Give a name that ends in .json for a Bundle, or in .tgz for a package.',
  );
}

/** So that a failure leaves no half file, and spoils no earlier one. */
async function writeWhole(path: string, bytes: Uint8Array): Promise<void> {
  const partial = `${path}.${process.pid}.partial`;
  try {
    await writeFile(partial, bytes);
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    throw new CommandFailed(`Cannot write ${path}: ${messageOf(error).replace(/, \w+ '.*/s, '')}.`);
  }
}

async function exportArtifact(canonical: string, flags: ExportFlags): Promise<void> {
  const { out, manifest, strict } = flags;
  const client = clientFor(flags);
  const artifact = await client.locate(canonical, { manifest });
  const options: PackageOptions = {
    manifest,
    errorBehavior: strict && 'strict',
    include: flags.tests && ['all', 'tests'],
  };

  const summary = await client.package(artifact, { ...options, count: 0 });
  const format = kindByName(out) === 'archive' ? 'tgz' : 'json';
  await writeWhole(
    out,
    await client.packageFile(artifact, format, { ...options, reviewers: flags.reviewers }),
  );

  const warnings = objectsIn(summary.entry)
    .flatMap(({ resource }) => objectsIn(asObject(resource)?.issue))
    .map(({ details }) => asString(asObject(details)?.text) ?? '');
  const resources = Number(summary.total);
  if (flags.json) {
    printJson({ file: out, resources, warnings });
    return;
  }
  for (const warning of warnings) printLine(`warning  ${warning}`);
  printLine(`Wrote ${resources} ${resources === 1 ? 'resource' : 'resources'} to ${out}.`);
}

export const exportCommand = (): Command =>
  withClientFlags(new Command('export'))
    .description('write an artifact and all that it needs to a file')
    .argument('<canonical>', 'URL, URL|VERSION or URL|RANGE')
    .addOption(
      flag('--out <file>', 'a Bundle (.json) or a FHIR package (.tgz)')
        .argParser(outputFile)
        .makeOptionMandatory(),
    )
    .addOption(
      flag('--manifest <canonical>', 'the manifest whose pins give bare urls their versions'),
    )
    .addOption(flag('--strict', 'write nothing if a dependency is missing'))
    .addOption(perCall('--tests', 'also write the test cases'))
    .addOption(perCall('--reviewers', 'let the signatures in a .tgz name who approved'))
    .action(exportArtifact);
