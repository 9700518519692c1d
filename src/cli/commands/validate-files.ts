// Reads files as an import does, and has the server validate each resource in them.
import { createReadStream } from 'node:fs';
import { clientFor } from '../../api/cli/client.js';
import type { ClientFlags } from '../../api/cli/flags.js';
import { RequestError } from '../../client/index.js';
import { registerLibraryFiles } from '../../features/kinds/library/files/library-files.js';
import { openPackage } from '../../features/packaging/archive/open-package.js';
import { Spool } from '../../features/packaging/archive/spool.js';
import {
  FileReader,
  type IncomingFile,
  type IncomingFiles,
} from '../../features/packaging/files/file-reader.js';
import {
  FileSetReader,
  type FileSetOptions,
  type Location,
} from '../../features/packaging/files/file-set-reader.js';
import type { LocalFile } from '../../features/packaging/files/local-files.js';
import { SourceFormats } from '../../features/packaging/files/source-formats.js';
import { SourcePairings } from '../../features/packaging/files/source-pairings.js';
import { Refusal } from '../../fhir/errors.js';
import { hasNoSourceFile } from '../../fhir/files/file-kinds.js';
import type { FileNote } from '../../fhir/files/note-groups.js';
import type { Finding } from '../../fhir/finding.js';
import type { Resource } from '../../fhir/json.js';
import { findingsIn, operationOutcome } from '../../fhir/outcome.js';
import type { FhirRelease } from '../../fhir/release.js';
import { Settings } from '../../settings.js';

/** Nothing is stored, so any base will do for a file that has no url. */
const STAND_IN_BASE = 'http://example.org/fhir';

export interface ValidateFlags extends ClientFlags {
  profile?: string[];
  base?: string;
}

export interface FileFindings {
  file: string;
  findings: Finding[];
}

export const asError = (message: string): Finding => ({
  severity: 'error',
  code: 'structure',
  message,
});

const asWarning = (message: string): Finding => ({
  severity: 'warning',
  code: 'informational',
  message,
});

/** The author of a bare file cannot give it a publisher, or whatever else its resource lacks. */
const isAboutContent = ({ path }: Finding): boolean =>
  path === undefined || /\.content\[\d+\](\.data)?$/.test(path);

/** One run of `canonry validate`. */
export class FileValidation {
  readonly ignored: FileNote[] = [];
  private readonly results = new Map<string, FileFindings & { order: number }>();
  // The server applies its own limit to each resource.
  private readonly settings = Object.assign(new Settings(), { maxBodyMb: 500 });
  private readonly pairings = new SourcePairings();
  private readonly reader: FileSetReader;

  constructor(
    private readonly flags: ValidateFlags,
    private readonly onChecked: (files: number) => void,
  ) {
    const [formats, { pairings, settings }] = [new SourceFormats(), this];
    registerLibraryFiles(formats, pairings, settings.maxDepth);
    this.reader = new FileSetReader(new FileReader(formats, settings), pairings, settings);
  }

  /** A CQL file that was paired is checked as a part of its Library. */
  async check(files: readonly LocalFile[]): Promise<FileFindings[]> {
    function* opened(): Generator<IncomingFile> {
      for (const file of files) yield { ...file, content: createReadStream(file.name) };
    }
    await this.checkAll(opened(), {
      fhir: this.flags.fhir ?? 'r4',
      base: this.flags.base ?? STAND_IN_BASE,
      unpaired: hasNoSourceFile(files),
      keepsBundles: true,
    });
    return [...this.results.values()].sort((a, b) => a.order - b.order);
  }

  private async checkAll(files: IncomingFiles, options: FileSetOptions): Promise<void> {
    for await (const found of this.reader.read(files, options)) {
      const { at } = found;
      if ('archive' in found) await this.checkArchive(found.archive, at, options);
      else if ('ignored' in found) this.ignored.push({ file: at.file, reason: found.ignored });
      else if ('outranked' in found)
        this.ignored.push({ file: at.file, reason: 'It is a built copy of another file.' });
      else if ('warning' in found) this.add(at, [asWarning(found.warning)]);
      else if ('refused' in found)
        this.add(
          at,
          found.findings ? findingsIn(operationOutcome(found.findings)) : [asError(found.refused)],
        );
      else {
        const { resource, notes = [] } = found;
        const missing = this.pairings.ofResource(resource)?.missingSourceOf(resource);
        const warnings = [...notes, ...(missing ? [missing.message] : [])].map(asWarning);
        const findings = await this.findingsOf(resource, options.fhir);
        this.add(at, [...(at.isMadeUp ? findings.filter(isAboutContent) : findings), ...warnings]);
      }
    }
  }

  private async checkArchive(
    file: IncomingFile,
    at: Location,
    given: FileSetOptions,
  ): Promise<void> {
    const spool = await Spool.open();
    try {
      const chosen = { ...given, fhirIsDefault: this.flags.fhir === undefined };
      const opened = await openPackage(file, spool, chosen, this.settings);
      if (opened.warning !== undefined) this.add(at, [asWarning(opened.warning)]);
      for (const note of opened.ignored) this.ignored.push(note);
      await this.checkAll(opened.files, opened.options);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.add(at, [asError(error.message)]);
    } finally {
      await spool.close();
    }
  }

  private async findingsOf(resource: Resource, fhir: FhirRelease): Promise<Finding[]> {
    const { profile } = this.flags;
    try {
      return await clientFor({ ...this.flags, fhir }).validate(resource, { profile });
    } catch (error) {
      if (error instanceof RequestError && [400, 413].includes(error.status))
        return error.reasons.map(asError);
      throw error;
    }
  }

  private add({ file, place, order }: Location, findings: readonly Finding[]): void {
    const result = this.results.get(file) ?? { file, order, findings: [] };
    this.results.set(file, result);
    for (const finding of findings)
      result.findings.push(
        place === undefined
          ? finding
          : { ...finding, message: `${finding.message} (${place} of the file)` },
      );
    this.onChecked(this.results.size + this.ignored.length);
  }
}
