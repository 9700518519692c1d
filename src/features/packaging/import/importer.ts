import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../../../core/access/permissions.js';
import { SubmissionChecker } from '../../../core/artifacts/writing/submission-checker.js';
import { Database } from '../../../core/storage/database.js';
import { BadParameter } from '../../../fhir/errors.js';
import { hasNoSourceFile } from '../../../fhir/files/file-kinds.js';
import type { ImportReport } from '../../../fhir/files/import-report.js';
import { Settings } from '../../../settings.js';
import { FileReader, type IncomingFile, type IncomingFiles } from '../files/file-reader.js';
import { FileSetReader } from '../files/file-set-reader.js';
import { chunksOfFile, listFiles } from '../files/local-files.js';
import { SourcePairings } from '../files/source-pairings.js';
import { ImportPlacer } from './import-placer.js';
import { ImportRun, type ImportOptions } from './import-run.js';
import { PackageImporter } from './package-importer.js';
import { SourceUpdates } from './source-updates.js';

@Injectable()
export class Importer {
  constructor(
    private readonly database: Database,
    private readonly submissions: SubmissionChecker,
    private readonly placer: ImportPlacer,
    private readonly reader: FileReader,
    private readonly pairings: SourcePairings,
    private readonly updates: SourceUpdates,
    private readonly packages: PackageImporter,
    private readonly settings: Settings,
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
    const { database, submissions, placer, updates } = this;
    const reader = new FileSetReader(this.reader, this.pairings, this.settings);
    const run = new ImportRun(caller, options, reader, { database, submissions, placer, updates });
    try {
      for await (const found of reader.read(files, options)) {
        if ('archive' in found) await this.importArchive(run, found.archive);
        else await run.take(found);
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
    const { files, ignored, refused } = listFiles(paths);
    async function* opened(): AsyncGenerator<IncomingFile> {
      for (const file of files) {
        yield { ...file, content: chunksOfFile(file.name, file.size) };
        // The statements of a commit each wait for a turn of the event loop.
        await nextTurn();
      }
    }
    const report = await this.import(caller, opened(), {
      ...options,
      unpaired: hasNoSourceFile(files),
    });
    return {
      ...report,
      refused: [...refused, ...report.refused],
      ignored: [...ignored, ...report.ignored],
    };
  }

  private async importArchive(run: ImportRun, file: IncomingFile): Promise<void> {
    await this.packages.import(run, file);
    if (run.storesAllAtOnce) return;
    // So that the disk holds one archive at a time.
    await run.flush();
    await run.close();
  }
}
