import { createReadStream, type Stats } from 'node:fs';
import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { join, posix, relative, sep } from 'node:path';
import { sha256 } from '../../../fhir/digest.js';
import { reasonOfSystemError } from '../../../fhir/errors.js';
import { emptyReport, type ImportReport } from '../../../fhir/files/import-report.js';
import { compareBytes } from '../../../versioning/comparisons.js';
import { type IncomingFile } from '../../packaging/index.js';
import { filesOf, noteOnLoose, sortTestFiles } from './cases/case-folders.js';
import { FileFault } from './file-fault.js';
import { readIgIni } from './ig-ini.js';
import {
  IG_INI,
  isConfiguration,
  isFsh,
  Layout,
  leavesFolder,
  passedOver,
  SUSHI_OUTPUT,
} from './layout.js';

/** A checkout writes its files within moments of one another, in any order. */
const CHECKOUT_MS = 10_000;

export interface GuideFileOnDisk {
  /** Its path in the guide's folder. */
  name: string;
  path: string;
  origin: string;
  size: number;
  modified: number;
}

/** The files of a folder that a push reads, and what there is to say of the others. */
export class LocalGuide {
  readonly files: GuideFileOnDisk[] = [];
  readonly notes = emptyReport();
  private readonly builtFolders: string[] = [];
  private readonly testPaths: string[] = [];
  private readonly seen = new Set<string>();

  private constructor(
    private readonly root: string,
    private readonly layout: Layout,
  ) {}

  /** Nothing outside the folder is read, wherever a link leads. */
  static async at(folder: string): Promise<LocalGuide> {
    try {
      const [root, names] = [await realpath(folder), await readdir(folder)];
      return await new LocalGuide(root, Layout.of(names)).listed();
    } catch (error) {
      const guide = new LocalGuide(folder, Layout.of([]));
      guide.refuse(folder, error);
      return guide;
    }
  }

  /** For a server in this process. */
  *opened(): Generator<IncomingFile> {
    for (const { name, path } of this.files) yield { name, content: createReadStream(path) };
  }

  /** What the server said of the files, with what was found before they were sent. */
  withNotes<Report extends ImportReport>(report: Report): Report {
    const { refused, warnings, ignored } = this.notes;
    return {
      ...report,
      refused: [...refused, ...report.refused],
      warnings: [...warnings, ...report.warnings],
      ignored: [...ignored, ...report.ignored],
    };
  }

  private async listed(): Promise<this> {
    await this.visitAllIn('.');
    await this.takeCases();
    const ini = this.files.find(({ name }) => name === IG_INI);
    const guidePath = ini && readIgIni(await readFile(ini.path)).guidePath;
    // If it is not there, the server says so.
    if (guidePath && (await stat(join(this.root, guidePath)).catch(() => undefined)))
      await this.visit(guidePath, true);
    this.files.sort((a, b) => compareBytes(a.name, b.name));
    this.notes.ignored.push(...passedOver(this.builtFolders));
    this.noteStaleFsh();
    return this;
  }

  private async visitAllIn(folder: string): Promise<void> {
    for (const name of (await readdir(join(this.root, folder))).sort(compareBytes)) {
      const path = posix.join(folder, name);
      await this.visit(path, isConfiguration(path) || this.layout.isSource(path));
    }
  }

  private async visit(name: string, isWanted: boolean): Promise<void> {
    if (this.layout.builtFolderOf(name) === name) return void this.builtFolders.push(name);
    if (!isWanted && this.layout.mayHoldTests(name)) return this.visitTests(name, []);
    if (!isWanted && !this.layout.mayHoldSources(name)) return;
    try {
      const path = await realpath(join(this.root, name));
      const stats = await stat(path);
      if (
        this.seen.has(path) ||
        !(stats.isDirectory() ? this.layout.mayHoldSources(name) : stats.isFile() && isWanted)
      )
        return;
      this.demandInside(name, path);
      this.seen.add(path);
      if (stats.isDirectory()) {
        await this.visitAllIn(name);
        return;
      }
      this.take(name, path, stats);
    } catch (error) {
      // A link to nothing is no loss, unless it has the name of a source.
      if (isWanted || (error as NodeJS.ErrnoException).code !== 'ENOENT') this.refuse(name, error);
    }
  }

  /** Cases may share files through links, so only a link to a folder above it is not followed. */
  private async visitTests(folder: string, above: readonly string[]): Promise<void> {
    try {
      const path = await realpath(join(this.root, folder));
      if (above.includes(path) || !(await stat(path)).isDirectory()) return;
      this.demandInside(folder, path);
      for (const entry of await readdir(path, { withFileTypes: true })) {
        const name = `${folder}/${entry.name}`;
        if (!entry.isDirectory() && this.layout.isTestFile(name)) this.testPaths.push(name);
        else if (entry.isFile()) continue;
        else if (this.layout.builtFolderOf(name) === name) this.builtFolders.push(name);
        else if (this.layout.mayHoldTests(name)) await this.visitTests(name, [...above, path]);
      }
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') this.refuse(folder, error);
    }
  }

  private async takeCases(): Promise<void> {
    const { suites, loose } = sortTestFiles(this.testPaths.sort(compareBytes), this.layout);
    this.notes.ignored.push(...noteOnLoose(loose));
    await Promise.all(filesOf(suites).map((name) => this.takeCaseFile(name)));
    this.notes.refused.sort((a, b) => compareBytes(a.file, b.file));
  }

  private async takeCaseFile(name: string): Promise<void> {
    try {
      const path = await realpath(join(this.root, name));
      this.demandInside(name, path);
      const stats = await stat(path);
      if (stats.isFile()) this.take(name, path, stats);
    } catch (error) {
      this.refuse(name, error);
    }
  }

  private take(name: string, path: string, { size, mtimeMs }: Stats): void {
    const origin = sha256(name);
    this.files.push({ name, path, origin, size, modified: mtimeMs });
  }

  private demandInside(name: string, path: string): void {
    if (leavesFolder(relative(this.root, path).replaceAll(sep, '/')))
      throw new FileFault(
        name,
        'It is a link that leads out of the folder. Put a copy in its place.',
      );
  }

  private refuse(file: string, error: unknown): void {
    const isFile = (error as NodeJS.ErrnoException).code === 'ENOTDIR';
    this.notes.refused.push(
      error instanceof FileFault
        ? { file: error.file, reason: error.reason }
        : {
            file,
            reason: isFile ? "It is a file. Give the guide's folder." : reasonOfSystemError(error),
          },
    );
  }

  private noteStaleFsh(): void {
    const generated = this.files.filter(({ name }) => name.startsWith(`${SUSHI_OUTPUT}/`));
    const lastRun = generated.reduce((latest, { modified }) => Math.max(latest, modified), 0);
    const isNewer = ({ name, modified }: GuideFileOnDisk) =>
      isFsh(name) && modified > lastRun + CHECKOUT_MS;
    for (const { name: file } of generated.length > 0 ? this.files.filter(isNewer) : [])
      this.notes.warnings.push({
        file,
        reason: 'It is newer than fsh-generated/. Run "sushi ." and then push again.',
      });
  }
}
