import { createHash } from 'node:crypto';
import type { Caller } from '../../../core/access/permissions.js';
import type { SubmissionChecker } from '../../../core/artifacts/writing/submission-checker.js';
import type { PackageMember } from '../../../core/binding/imported-packages/imported-package.repository.js';
import type { Database } from '../../../core/storage/database.js';
import { LimitExceeded, Refusal } from '../../../fhir/errors.js';
import { describeFindings, isError, type Finding } from '../../../fhir/finding.js';
import { asString, type Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { MEGABYTE } from '../../../settings.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import { isReleased } from '../../../versioning/status.js';
import { Spool } from '../archive/spool.js';
import type { FileReader, IncomingFile, FileItem, ReadOptions } from '../files/file-reader.js';
import type { IncomingResource, ImportPlacer } from './import-placer.js';
import { emptyReport, type FileNote, type ImportReport } from './import-report.js';
import { hintAtOtherReleases } from './other-fhir-versions.js';
import { repaired, type RepairOptions } from './repairs.js';

// One sync to disk serves many resources, while other writers never wait long.
const BATCH_RESOURCES = 100;
const BATCH_BYTES = 8 * MEGABYTE;
// Each line of a file can add a note to the report, which is held in memory.
const MAX_NOT_TAKEN = 250_000;

export interface ImportOptions extends ReadOptions, RepairOptions {
  /** Store nothing unless all can be stored. */
  atomic?: boolean | undefined;
  /** Nobody chose `fhir`, so a package may name its own FHIR release. */
  fhirIsDefault?: boolean | undefined;
}

/** The resources of one archive, and what became of them. */
export interface ImportedArchive {
  fhir: FhirRelease;
  members: PackageMember[];
  /** False too if some of it was refused, which may have been a draft. */
  allReleased: boolean;
  /** Some of it contradicts what came from elsewhere. */
  hasConflicts: boolean;
}

interface Source {
  file: string;
  place: string | undefined;
  fromArchive?: ImportedArchive | undefined;
}

interface Pending extends IncomingResource, Source {
  notes: string[];
}

// The spec's own warnings, such as on naming, would bury those about how a resource was stored.
const REPORTED_WARNINGS = /^(no-url|version-algorithm|modelinfo-)/;
const isReported = (finding: Finding): boolean =>
  isError(finding) || REPORTED_WARNINGS.test(finding.rule ?? '');

const noteAt = ({ file, place }: Source, reason: string): FileNote => ({
  file,
  reason: place === undefined ? reason : `${place}: ${reason}`,
});

class NothingStored extends Error {}

/** One import: what it has read and not yet stored, and its report so far. */
export class ImportRun {
  readonly report: ImportReport = emptyReport();
  private pending: (Pending | (() => Promise<void>))[] = [];
  private pendingBytes = 0;
  private openSpool: Spool | undefined;
  private readonly claims = new Map<string, Source & { digest: string }>();
  private readonly origins = new Set<string>();

  constructor(
    readonly caller: Caller,
    readonly options: ImportOptions,
    private readonly services: {
      database: Database;
      submissions: SubmissionChecker;
      placer: ImportPlacer;
      reader: FileReader;
    },
  ) {}

  async read(file: IncomingFile, fromArchive?: ImportedArchive): Promise<void> {
    const options = { ...this.options, fhir: fromArchive?.fhir ?? this.options.fhir };
    const content = this.counted(file);
    for await (const reading of this.services.reader.read({ ...file, content }, options)) {
      await this.take(file, reading, fromArchive);
      if (this.report.refused.length + this.report.ignored.length > MAX_NOT_TAKEN)
        throw new LimitExceeded(
          `By ${file.name}, what is refused or ignored`,
          `${MAX_NOT_TAKEN} items`,
        );
      const isFull = this.pending.length >= BATCH_RESOURCES || this.pendingBytes >= BATCH_BYTES;
      if (isFull && !options.atomic) await this.flush();
    }
  }

  /** Has `work` run in the transaction, after all that was read so far is stored. */
  afterwards(work: () => Promise<void>): void {
    this.pending.push(work);
  }

  /** It lasts until `close`. */
  async spool(): Promise<Spool> {
    return (this.openSpool ??= await Spool.open());
  }

  async close(): Promise<void> {
    await this.openSpool?.close();
    this.openSpool = undefined;
  }

  private async *counted({ content }: IncomingFile): AsyncGenerator<Buffer> {
    for await (const chunk of content) {
      this.pendingBytes += chunk.length;
      yield chunk;
    }
  }

  private refuse(source: Source, reason: string): void {
    this.report.refused.push(noteAt(source, reason));
    if (source.fromArchive) source.fromArchive.allReleased = false;
  }

  private async take(
    file: IncomingFile,
    reading: FileItem,
    fromArchive?: ImportedArchive,
  ): Promise<void> {
    const source = { file: file.name, place: reading.place, fromArchive };
    if ('warning' in reading)
      return void this.report.warnings.push(noteAt(source, reading.warning));
    if ('ignored' in reading) return void this.report.ignored.push(noteAt(source, reading.ignored));
    if ('refused' in reading) {
      this.refuse(source, reading.refused);
      return;
    }
    const [fhir, { strict }] = [fromArchive?.fhir ?? this.options.fhir, this.options];
    const { submissions } = this.services;
    const { resource, notes } = repaired(reading.resource, fhir, this.options);
    try {
      const submission = await (strict
        ? submissions.strictly(resource, fhir)
        : submissions.leniently(resource, fhir));
      const id = asString(resource.id);
      const origin =
        submission.metadata.url === null
          ? this.originOf(file, reading.place, resource, fhir)
          : undefined;
      this.pending.push({ ...source, submission, id, origin, notes });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.refuse(source, error.message + hintAtOtherReleases(error, fhir, () => resource));
    }
  }

  /** Stores what is pending, in one transaction. */
  async flush(): Promise<void> {
    const batch = this.pending;
    [this.pending, this.pendingBytes] = [[], 0];
    if (batch.length === 0) return;
    try {
      await this.services.database.write(async () => {
        for (const item of batch) await (typeof item === 'function' ? item() : this.store(item));
        if (this.options.atomic && this.report.refused.length > 0) throw new NothingStored();
      });
    } catch (error) {
      if (!(error instanceof NothingStored)) throw error;
      Object.assign(this.report, { created: 0, updated: 0, unchanged: 0, warnings: [] });
    }
  }

  /** Only what is the one resource of its type and id in its file can be told apart next time. */
  private originOf(
    file: IncomingFile,
    place: string | undefined,
    { resourceType, id }: Resource,
    fhir: FhirRelease,
  ): string | undefined {
    if (file.origin === undefined || (id === undefined && place !== undefined)) return undefined;
    const origin = createHash('sha256')
      .update(JSON.stringify([file.origin, fhir, resourceType, id]))
      .digest('hex');
    if (this.origins.has(origin)) return undefined;
    this.origins.add(origin);
    return origin;
  }

  private async store(item: Pending): Promise<void> {
    const { fhir, metadata, digest, findings } = item.submission;
    const { file, place, fromArchive } = item;
    const identity =
      metadata.url === null ? undefined : JSON.stringify([fhir, metadata.url, metadata.version]);
    const rival = identity === undefined ? undefined : this.claims.get(identity);
    if (rival !== undefined && rival.digest !== digest) {
      const named = ({ file, place }: Source) =>
        place === undefined ? file : `${file} (${place})`;
      const reason = `${named(rival)} and ${named(item)} both claim ${formatCanonical(metadata.url ?? '', metadata.version)}, with different content. The first is kept.`;
      if (fromArchive && fromArchive !== rival.fromArchive) fromArchive.hasConflicts = true;
      this.refuse({ file, place: undefined, fromArchive }, reason);
      return;
    }
    try {
      const { outcome, stored } = await this.services.placer.place(this.caller, item);
      this.report[outcome]++;
      // A copy, since a part of a file's text would keep the whole file in memory.
      fromArchive?.members.push([
        stored.key,
        Buffer.from(`${stored.type}/${item.id ?? stored.id}`).toString(),
      ]);
      if (fromArchive && !isReleased(stored)) fromArchive.allReleased = false;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (fromArchive) fromArchive.hasConflicts = true;
      this.refuse(item, error.message);
      return;
    }
    if (identity !== undefined && rival === undefined)
      this.claims.set(identity, { file, place, fromArchive, digest });
    const reason = [...item.notes, describeFindings(findings.filter(isReported))].join(' ').trim();
    if (reason !== '') this.report.warnings.push(noteAt(item, reason));
  }
}
