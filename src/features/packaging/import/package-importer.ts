import { Injectable } from '@nestjs/common';
import { may } from '../../../core/access/permissions.js';
import { ImportedPackageRepository } from '../../../core/binding/imported-packages/imported-package.repository.js';
import { Refusal, BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asString } from '../../../fhir/json.js';
import { Settings } from '../../../settings.js';
import { openPackage, type OpenedPackage } from '../archive/open-package.js';
import { contentDigestOf } from '../archive/package-files.js';
import { isPackageName, isPackageVersion, PACKAGE_JSON } from '../archive/package-json.js';
import type { IncomingFile } from '../files/file-reader.js';
import { PackageVersionTaken, Publications, type Publication } from '../registry/publications.js';
import type { ImportRun, ImportedArchive } from './import-run.js';
import { SignatureImporter } from './signature-importer.js';

type Published = Omit<Publication, 'manifest' | 'tarball'>;

/** Publishing is for good, so it is left out wherever a later import could do better. */
function obstacleToPublishing(
  { caller, options }: ImportRun,
  name: string,
  version: string,
  { hasConflicts }: ImportedArchive,
): string | undefined {
  if (!isPackageName(name) || !isPackageVersion(version))
    return 'package.json has no valid name and version';
  if (options.asDraft) return 'it was imported as drafts';
  if (!may(caller, 'store-released')) return 'only an admin may publish a package';
  return hasConflicts ? 'some of its resources conflict with others' : undefined;
}

function demandExpected(
  { options: { publishAs } }: ImportRun,
  { archive, manifest }: OpenedPackage,
): void {
  if (publishAs === undefined) return;
  if (!archive.files.some(({ path }) => path === PACKAGE_JSON))
    throw new BadParameter(`The archive has no ${PACKAGE_JSON}.`);
  if (manifest.name !== publishAs.name || manifest.version !== publishAs.version)
    throw new BadParameter(
      `Its package.json is of ${quoted(`${asString(manifest.name) ?? ''}@${asString(manifest.version) ?? ''}`)}.`,
    );
  if (manifest.private === true)
    throw new BadParameter('Its package.json says that it is private.');
}

/** Imports a `.tgz`: its resources like any others, and then the package itself into the registry. */
@Injectable()
export class PackageImporter {
  /** What each dry run would have published so far. */
  private readonly rehearsed = new WeakMap<ImportRun, Published[]>();

  constructor(
    private readonly publications: Publications,
    private readonly imported: ImportedPackageRepository,
    private readonly signatures: SignatureImporter,
    private readonly settings: Settings,
  ) {}

  async import(run: ImportRun, file: IncomingFile): Promise<void> {
    const { name, isBuiltCopy = false } = file;
    let opened: OpenedPackage;
    try {
      opened = await openPackage(file, await run.spool(), run.options, this.settings);
      demandExpected(run, opened);
      await this.demandUnchanged(run, opened);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      run.note('refused', name, error.message);
      return;
    }
    const { archive, manifest, files, options, warning, ignored } = opened;
    if (warning !== undefined) run.note('warnings', name, warning);
    for (const note of ignored) run.note('ignored', note.file, note.reason);
    const fromArchive: ImportedArchive = {
      fhir: options.fhir,
      isBuiltCopy,
      members: [],
      allReleased: true,
      hasConflicts: false,
    };
    for await (const found of run.files.read(files, options)) await run.take(found, fromArchive);
    await this.signatures.import(run, name, archive, fromArchive);
    if (!archive.files.some(({ path }) => path === PACKAGE_JSON)) return;
    if (!run.options.dryRun) run.afterwards(() => this.recordMembers(run, opened, fromArchive));
    if (manifest.private !== true)
      run.afterwards(() => this.publish(run, name, opened, fromArchive));
  }

  /** Its members bind within it, whether or not the registry takes it. */
  private async recordMembers(
    { caller }: ImportRun,
    { archive, manifest }: OpenedPackage,
    { members }: ImportedArchive,
  ): Promise<void> {
    const [name = '', version = ''] = [asString(manifest.name), asString(manifest.version)];
    if (!isPackageName(name) || !isPackageVersion(version)) return;
    const imported = { name, version, manifest, byAdmin: may(caller, 'store-released') };
    await this.imported.record(imported, contentDigestOf(archive.files), members);
  }

  private async published(
    run: ImportRun,
    { manifest }: OpenedPackage,
  ): Promise<Published | undefined> {
    const [name = '', version = ''] = [asString(manifest.name), asString(manifest.version)];
    return (
      this.rehearsed.get(run)?.find((it) => it.name === name && it.version === version) ??
      this.publications.find(name, version)
    );
  }

  /** A package that holds drafts may be built again and again, and its drafts are then updated. */
  private async demandUnchanged(run: ImportRun, opened: OpenedPackage): Promise<void> {
    const published = await this.published(run, opened);
    if (
      published?.allReleased &&
      opened.manifest.private !== true &&
      published.contentDigest !== contentDigestOf(opened.archive.files)
    )
      throw new PackageVersionTaken(published);
  }

  private async publish(
    run: ImportRun,
    file: string,
    opened: OpenedPackage,
    fromArchive: ImportedArchive,
  ): Promise<void> {
    const { archive, manifest } = opened;
    const [name = '', version = ''] = [asString(manifest.name), asString(manifest.version)];
    const contentDigest = contentDigestOf(archive.files);
    const published = await this.published(run, opened);
    if (published?.contentDigest === contentDigest) return;
    const list = run.options.publishAs ? 'refused' : 'warnings';
    if (published !== undefined) {
      run.note(list, file, new PackageVersionTaken(published).message);
      return;
    }
    const obstacle = obstacleToPublishing(run, name, version, fromArchive);
    if (obstacle !== undefined) {
      run.note(list, file, `The package is not put in the registry: ${obstacle}.`);
      return;
    }

    const identity = { name, version, contentDigest, allReleased: fromArchive.allReleased };
    if (run.options.dryRun) this.rehearsed.set(run, [...(this.rehearsed.get(run) ?? []), identity]);
    else
      await this.publications.publish(run.caller, {
        ...identity,
        manifest,
        tarball: () => archive.spool.read(archive.packed),
      });
  }
}
