import { createReadStream } from 'node:fs';
import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../../../core/access/permissions.js';
import { SubmissionChecker } from '../../../core/artifacts/writing/submission-checker.js';
import { Database } from '../../../core/storage/database.js';
import { BadParameter } from '../../../fhir/errors.js';
import { peek } from '../../../fhir/text/byte-streams.js';
import { isArchive, SNIFFED_BYTES } from '../files/file-kinds.js';
import { FileReader, type IncomingFile, type IncomingFiles } from '../files/file-reader.js';
import { listFiles } from '../files/local-files.js';
import { ImportPlacer } from './import-placer.js';
import type { ImportReport } from './import-report.js';
import { ImportRun, type ImportOptions } from './import-run.js';
import { PackageImporter } from './package-importer.js';

@Injectable()
export class Importer {
  constructor(
    private readonly database: Database,
    private readonly submissions: SubmissionChecker,
    private readonly placer: ImportPlacer,
    private readonly reader: FileReader,
    private readonly packages: PackageImporter,
  ) {}

  /** An atomic import is read whole before it is stored, so that a slow upload holds up no writer. */
  async import(
    caller: Caller,
    files: IncomingFiles,
    options: ImportOptions,
  ): Promise<ImportReport> {
    demand(caller, 'import');
    if (options.asReleased) demand(caller, 'store-released');
    if (options.asReleased && options.asDraft)
      throw new BadParameter('An import is either as drafts or as released, but not both.');
    const run = new ImportRun(caller, options, {
      database: this.database,
      submissions: this.submissions,
      placer: this.placer,
      reader: this.reader,
    });
    try {
      for await (const file of files) {
        const [start, content] = await peek(file.content, SNIFFED_BYTES);
        if (isArchive(file, start)) await this.importArchive(run, { ...file, content });
        else await run.read({ ...file, content });
      }
      await run.flush();
    } finally {
      await run.close();
    }
    return run.report;
  }

  /** Imports from the server's own disk. */
  async importPaths(
    caller: Caller,
    paths: readonly string[],
    options: ImportOptions,
  ): Promise<ImportReport> {
    const { files, ignored, refused } = await listFiles(paths);
    function* opened(): Generator<IncomingFile> {
      for (const file of files) yield { ...file, content: createReadStream(file.name) };
    }
    const report = await this.import(caller, opened(), options);
    return {
      ...report,
      refused: [...refused, ...report.refused],
      ignored: [...ignored, ...report.ignored],
    };
  }

  private async importArchive(run: ImportRun, file: IncomingFile): Promise<void> {
    await this.packages.import(run, file);
    if (run.options.atomic) return;
    // So that the disk holds one archive at a time.
    await run.flush();
    await run.close();
  }
}
