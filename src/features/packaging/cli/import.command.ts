import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { SingleBar } from 'cli-progress';
import { Command } from 'commander';
import { Client, jsonIn } from '../../../api/cli/client.js';
import { flag, withClientFlags, type ClientFlags } from '../../../api/cli/flags.js';
import { printJson, printLine } from '../../../api/cli/output.js';
import { asString, objectsIn, type JsonObject } from '../../../fhir/json.js';
import { listFiles, type LocalFile } from '../files/local-files.js';
import { emptyReport, type ImportReport } from '../import/import-report.js';
import { printReport } from './print-report.js';

interface ImportFlags extends ClientFlags {
  atomic?: true;
  asDraft?: true;
  asReleased?: true;
  strict?: true;
  base?: string;
}

function reportIn(parameters: JsonObject): ImportReport {
  const named = (list: unknown, name: string) =>
    objectsIn(list).filter((parameter) => parameter.name === name);
  const count = (name: string) => Number(named(parameters.parameter, name)[0]?.valueInteger);
  const notes = (name: string) =>
    named(parameters.parameter, name).map(({ part }) => {
      const text = (field: string) => asString(named(part, field)[0]?.valueString) ?? '';
      return { file: text('file'), reason: text('reason') };
    });
  return {
    created: count('created'),
    updated: count('updated'),
    unchanged: count('unchanged'),
    refused: notes('refused'),
    warnings: notes('warnings'),
    ignored: notes('ignored'),
  };
}

/** The server reads no faster than it stores, so the bytes that have gone out show the progress. */
async function upload(files: readonly LocalFile[], flags: ImportFlags): Promise<ImportReport> {
  const boundary = randomUUID();
  const bar = new SingleBar({
    format: `Importing {bar} {percentage}% | {sent}/${files.length} files`,
    stream: process.stderr,
    noTTYOutput: true,
    barsize: 30,
  });
  async function* parts(): AsyncGenerator<Buffer> {
    for (const [index, { name, origin }] of files.entries()) {
      yield Buffer.from(
        `--${boundary}\r\nContent-Disposition: form-data; name="${origin}"; filename="${encodeURIComponent(name)}"\r\n\r\n`,
      );
      for await (const chunk of createReadStream(name) as AsyncIterable<Buffer>) {
        yield chunk;
        bar.increment(chunk.length);
      }
      yield Buffer.from('\r\n');
      bar.update({ sent: index + 1 });
    }
    yield Buffer.from(`--${boundary}--\r\n`);
  }

  const client = new Client(flags);
  const { atomic, asDraft, asReleased, strict, base } = flags;
  bar.start(
    files.reduce((total, { size }) => total + size, 0),
    0,
    { sent: 0 },
  );
  try {
    const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` };
    return reportIn(
      jsonIn(
        await client.send(`${client.base}/$import`, {
          method: 'POST',
          query: {
            atomic,
            asDraft,
            asReleased,
            strict,
            base,
            fhirFromPackage: flags.fhir === undefined,
          },
          headers,
          body: parts(),
        }),
      ),
    );
  } finally {
    bar.stop();
  }
}

async function importPaths(paths: string[], flags: ImportFlags): Promise<void> {
  const { files, ignored, refused } = await listFiles(paths);
  const stored =
    files.length === 0 || (flags.atomic && refused.length > 0)
      ? emptyReport()
      : await upload(files, flags);
  const report = {
    ...stored,
    refused: [...refused, ...stored.refused],
    ignored: [...ignored, ...stored.ignored],
  };
  if (flags.json) printJson(report);
  else printReport(report);
  if (report.refused.length === 0) return;
  if (flags.atomic && !flags.json) printLine('Nothing was stored, since the import is atomic.');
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
    .addOption(flag('--strict', 'refuse whatever a create over REST would refuse'))
    .addOption(flag('--base <url>', 'the base of the urls that are made up for bare source files'))
    .action(importPaths);
