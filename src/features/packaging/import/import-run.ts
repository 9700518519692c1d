import type { Caller } from '../../../core/access/permissions.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type {
  Submission,
  SubmissionChecker,
} from '../../../core/artifacts/writing/submission-checker.js';
import type { PackageMember } from '../../../core/binding/imported-packages/imported-package.repository.js';
import type { Database } from '../../../core/storage/database.js';
import type { Transaction } from '../../../core/storage/session.js';
import { sha256 } from '../../../fhir/digest.js';
import { LimitExceeded, Refusal } from '../../../fhir/errors.js';
import type { ImportReport } from '../../../fhir/files/import-report.js';
import { describeFindings, isError, type Finding } from '../../../fhir/finding.js';
import { asString, type Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { currentPreparations } from '../../../fhir/slow-work.js';
import { MEGABYTE } from '../../../settings.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import { isReleased } from '../../../versioning/status.js';
import { Spool } from '../archive/spool.js';
import type {
  FileSetOptions,
  FileSetReader,
  Found,
  FoundResource,
  Location,
} from '../files/file-set-reader.js';
import { Claims, type Rivalry } from './claims.js';
import { ImportNotes } from './import-notes.js';
import type { ImportPlacer, IncomingResource, Plan } from './import-placer.js';
import { hintAtOtherReleases } from './other-fhir-versions.js';
import { repaired, type RepairOptions } from './repairs.js';
import { withoutRepeatedTranslations } from './repeated-translations.js';
import type { SourceUpdates } from './source-updates.js';

// One sync to disk serves many resources, while other writers never wait long.
const BATCH_RESOURCES = 100;
const BATCH_BYTES = 4 * MEGABYTE;
// Below this, a second digest costs less than remembering where the resource is.
const WORTH_READING_BACK_BYTES = 32 * 1024;
// Each line of a file can add a note to the report, which is held in memory.
const MAX_NOT_TAKEN = 250_000;

export interface ImportOptions extends FileSetOptions, RepairOptions {
  /** Store nothing unless all can be stored. */
  atomic?: boolean | undefined;
  /** Report what would happen, and store nothing. */
  dryRun?: boolean | undefined;
  /** Nobody chose `fhir`, so a package may name its own FHIR release. */
  fhirIsDefault?: boolean | undefined;
  /** The one archive must be this package, and is refused unless the registry takes it. */
  publishAs?: { name: string; version: string };
}

/** The resources of one archive, and what became of them. */
export interface ImportedArchive {
  fhir: FhirRelease;
  isBuiltCopy: boolean;
  members: PackageMember[];
  /** False too if some of it was refused, which may have been a draft. */
  allReleased: boolean;
  /** Some of it contradicts what came from elsewhere. */
  hasConflicts: boolean;
}

interface Source extends Omit<Location, 'origin'> {
  fromArchive: ImportedArchive | undefined;
}

interface Pending extends IncomingResource, Pick<FoundResource, 'madeFrom'> {
  source: Source;
  notes: string[];
}

// The spec's own warnings, such as on naming, would bury those about how a resource was stored.
const REPORTED_WARNINGS = /^(no-url|version-algorithm|modelinfo-|same-substance|source-missing)/;
const isReported = (finding: Finding): boolean =>
  isError(finding) || REPORTED_WARNINGS.test(finding.rule ?? '');

const named = ({ file, place }: Source) => (place === undefined ? file : `${file} (${place})`);

/** It lives as long as the import, so it holds no part of the file's text. */
function substanceReader(placer: ImportPlacer, stored: StoredResource | undefined) {
  if (stored === undefined || stored.size < WORTH_READING_BACK_BYTES) return undefined;
  const copy = structuredClone(stored);
  return () => placer.substanceOf(copy);
}

class NothingStored extends Error {}

/** One import: what it has read and not yet stored, and its report so far. */
export class ImportRun {
  private readonly counts = { created: 0, updated: 0, unchanged: 0 };
  private readonly notes = new ImportNotes();
  private readonly claims = new Claims<Source>();
  private readonly origins = new Set<string>();
  private pending: (Pending | (() => Promise<void>))[] = [];
  private committing: Promise<void> | undefined;
  private bytesFlushed = 0;
  private openSpool: Spool | undefined;

  constructor(
    readonly caller: Caller,
    readonly options: ImportOptions,
    readonly files: FileSetReader,
    private readonly services: {
      database: Database;
      submissions: SubmissionChecker;
      placer: ImportPlacer;
      updates: SourceUpdates;
    },
  ) {}

  get report(): ImportReport {
    const report = { ...this.counts, ...this.notes.toLists() };
    return this.isAbandoned
      ? { ...report, created: 0, updated: 0, unchanged: 0, warnings: [] }
      : report;
  }

  /** About a whole file, after all that was read so far. */
  note(list: 'refused' | 'warnings' | 'ignored', file: string, reason: string): void {
    this.notes.add(list, { file, order: this.files.position + 0.5 }, reason);
  }

  async take(found: Found, fromArchive?: ImportedArchive): Promise<void> {
    const { origin, ...at } = found.at;
    const source = { ...at, isBuiltCopy: (fromArchive ?? at).isBuiltCopy, fromArchive };
    if ('warning' in found) this.notes.add('warnings', source, found.warning);
    else if ('ignored' in found) this.notes.add('ignored', source, found.ignored);
    else if ('refused' in found) this.refuse(source, found.refused);
    else if ('outranked' in found) this.notes.passOver(source.file);
    else if ('resource' in found) await this.prepare(found, source, origin);

    if (this.notes.count('refused') + this.notes.count('ignored') > MAX_NOT_TAKEN)
      throw new LimitExceeded(
        `By ${at.file}, what is refused or ignored`,
        `${MAX_NOT_TAKEN} items`,
      );
    const pendingBytes = this.files.bytesRead - this.bytesFlushed;
    const isFull = this.pending.length >= BATCH_RESOURCES || pendingBytes >= BATCH_BYTES;
    if (isFull && !this.storesAllAtOnce) await this.storePending();
  }

  get storesAllAtOnce(): boolean {
    return Boolean(this.options.atomic) && !this.options.dryRun;
  }

  /** Has `work` run in the transaction, after all that was read so far is stored. A dry run has none. */
  afterwards(work: () => Promise<void>): void {
    this.pending.push(work);
  }

  /** It lasts until `close`. */
  async spool(): Promise<Spool> {
    return (this.openSpool ??= await Spool.open());
  }

  async close(): Promise<void> {
    // Only after a fault is there one under way, and that fault is the one to report.
    await this.committing?.catch(() => undefined);
    await this.openSpool?.close();
    this.openSpool = undefined;
  }

  /** Stores what is pending, in one transaction. */
  async flush(): Promise<void> {
    await this.storePending();
    await this.committing;
  }

  /** Returns before the commit, which is the database's work, so that reading goes on meanwhile. */
  private async storePending(): Promise<void> {
    await this.committing;
    const batch = this.pending;
    [this.pending, this.bytesFlushed] = [[], this.files.bytesRead];
    if (batch.length === 0) return;
    const rewind = this.mark(batch);
    await new Promise<void>((onStored, reject) => {
      const storeAll = async (transaction?: Transaction) => {
        rewind();
        await this.storeAll(batch);
        // Reading goes on only once the write cannot start again, or its notes would be taken back too.
        await transaction?.finishDeferred();
        currentPreparations()?.demandComplete();
        onStored();
      };
      // Without a transaction nothing can be written, and no writer waits.
      const writing = this.options.dryRun ? storeAll() : this.services.database.write(storeAll);
      this.committing = writing.catch((error: unknown) => {
        if (!(error instanceof NothingStored)) throw error;
      });
      this.committing.then(onStored, reject);
    });
  }

  private async storeAll(batch: ImportRun['pending']): Promise<void> {
    const arrivals = batch.filter((item) => typeof item !== 'function');
    const vacancies = await this.services.placer.vacanciesAmong(arrivals);
    for (const item of batch)
      await (typeof item === 'function' ? item() : this.store({ ...item, vacancies }));
    if (this.isAbandoned) throw new NothingStored();
  }

  /** Gives a function that forgets what storing the batch has noted, since its write may start again. */
  private mark(batch: readonly (Pending | (() => Promise<void>))[]): () => void {
    const [counts, marks] = [{ ...this.counts }, [this.notes.mark(), this.claims.mark()]];
    const archives = new Set(
      batch.flatMap((it) => ('source' in it && it.source.fromArchive) || []),
    );
    for (const archive of archives) {
      const [before, { length }] = [{ ...archive }, archive.members];
      marks.push(() => (Object.assign(archive, before).members.length = length));
    }
    return () => {
      Object.assign(this.counts, counts);
      for (const rewind of marks) rewind();
    };
  }

  private get isAbandoned(): boolean {
    return Boolean(this.options.atomic) && this.notes.count('refused') > 0;
  }

  private refuse(source: Source, reason: string): void {
    this.notes.add('refused', source, reason);
    if (source.fromArchive) source.fromArchive.allReleased = false;
  }

  private async check(resource: Resource, fhir: FhirRelease, notes: string[]): Promise<Submission> {
    const { submissions } = this.services;
    if (this.options.strict) return submissions.strictly(resource, fhir);
    try {
      return await submissions.leniently(resource, fhir);
    } catch (error) {
      const mended = error instanceof Refusal ? withoutRepeatedTranslations(resource) : undefined;
      if (mended === undefined) throw error;
      notes.push('Keys such as "title:de" only repeat a translation, so they are left out.');
      return submissions.leniently(mended, fhir);
    }
  }

  private async prepare(
    { resource: given, notes: ofPairing = [], madeFrom }: FoundResource,
    source: Source,
    fileOrigin: string | undefined,
  ): Promise<void> {
    const fhir = source.fromArchive?.fhir ?? this.options.fhir;
    const { resource, notes } = repaired(given, fhir, this.options);
    try {
      const submission = await this.check(resource, fhir, notes);
      const id = asString(resource.id);
      const origin =
        submission.metadata.url === null
          ? this.originOf(fileOrigin, source.place, resource, fhir)
          : undefined;
      this.pending.push({
        source,
        submission,
        id,
        origin,
        madeFrom,
        notes: [...notes, ...ofPairing],
      });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.refuse(source, error.message + hintAtOtherReleases(error, fhir, () => resource));
    }
  }

  /** Only what is the one resource of its type and id in its file can be told apart next time. */
  private originOf(
    fileOrigin: string | undefined,
    place: string | undefined,
    { resourceType, id }: Resource,
    fhir: FhirRelease,
  ): string | undefined {
    if (fileOrigin === undefined || (id === undefined && place !== undefined)) return undefined;
    const origin = sha256(JSON.stringify([fileOrigin, fhir, resourceType, id]));
    if (this.origins.has(origin)) return undefined;
    this.origins.add(origin);
    return origin;
  }

  private async store(pending: Pending): Promise<void> {
    const { source } = pending;
    try {
      const item = await this.withStoredRest(pending);
      const rivalry = await this.claims.judge(item, source);
      if (this.givesWay(item, rivalry)) return;
      const { outcome, findings, stored } = await this.place(item, rivalry.verdict !== 'first');
      this.counts[outcome]++;
      this.claims.add(item, source, substanceReader(this.services.placer, stored));
      const notes =
        rivalry.verdict === 'same-substance'
          ? [
              `It differs from another file only in generated narrative or meta, and that one is kept (${named(rivalry.first)}).`,
            ]
          : [...item.notes, describeFindings(findings.filter(isReported))];
      const reason = notes.join(' ').trim();
      if (reason !== '') this.notes.add('warnings', source, reason);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (source.fromArchive) source.fromArchive.hasConflicts = true;
      this.refuse(source, error.message);
    }
  }

  /** In the transaction, so that an edit made since the file was read is not lost. */
  private async withStoredRest(item: Pending): Promise<Pending> {
    const { submission, madeFrom } = item;
    const update = madeFrom && (await this.services.updates.updateBy(submission, madeFrom));
    if (update === undefined) return item;
    const { resource, notes } = update;
    return { ...item, notes, submission: await this.check(resource, submission.fhir, notes) };
  }

  /** Reports a resource that contradicts an earlier one of this import. */
  private givesWay({ source, submission }: Pending, rivalry: Rivalry<Source>): boolean {
    if (rivalry.verdict !== 'conflict' && rivalry.verdict !== 'built-copy') return false;
    const [{ fromArchive }, { url, version }] = [source, submission.metadata];
    if (fromArchive && fromArchive !== rivalry.first.fromArchive) fromArchive.hasConflicts = true;
    if (rivalry.verdict === 'built-copy') this.notes.passOver(source.file);
    else
      this.refuse(
        { ...source, place: undefined },
        `${named(rivalry.first)} and ${named(source)} both claim ${formatCanonical(url ?? '', version)}, with different content. The first is kept.`,
      );
    return true;
  }

  private async place(
    item: Pending,
    hasTwin: boolean,
  ): Promise<Plan & { stored?: StoredResource }> {
    const [{ placer }, { fromArchive }] = [this.services, item.source];
    // What has no url is looked for among the stored, unless a dry run has left it unstored.
    const isRepeat = hasTwin && (item.submission.metadata.url !== null || this.options.dryRun);
    const plan = await placer.plan(this.caller, { ...item, isRepeat });
    const stored: StoredResource | undefined = this.options.dryRun
      ? undefined
      : await placer.carryOut(this.caller, item, plan);
    if (fromArchive === undefined) return { ...plan, stored };
    if (!isReleased(item.submission.metadata)) fromArchive.allReleased = false;
    // A copy, since a part of a file's text would keep the whole file in memory.
    if (stored !== undefined)
      fromArchive.members.push([
        stored.key,
        Buffer.from(`${stored.type}/${item.id ?? stored.id}`).toString(),
      ]);
    return { ...plan, stored };
  }
}
