import { Injectable } from '@nestjs/common';
import { may } from '../../../core/access/permissions.js';
import { ImportedPackageRepository } from '../../../core/binding/imported-packages/imported-package.repository.js';
import { Refusal, Unreadable } from '../../../fhir/errors.js';
import { asString, isObject, type JsonObject } from '../../../fhir/json.js';
import { parseJson } from '../../../fhir/json-parser.js';
import { collect, tooLarge } from '../../../fhir/text/byte-streams.js';
import { decodeText } from '../../../fhir/text/text.js';
import { Settings } from '../../../settings.js';
import {
  contentDigestOf,
  isIndexFile,
  isManifestFile,
  mayHoldContent,
} from '../archive/package-files.js';
import {
  isPackageName,
  isPackageVersion,
  PACKAGE_JSON,
  releaseOf,
} from '../archive/package-json.js';
import { unpack, type Archive, type ArchivedFile } from '../archive/unpack.js';
import type { IncomingFile } from '../files/file-reader.js';
import { PackageVersionTaken, Publications } from '../registry/publications.js';
import type { ImportRun, ImportedArchive } from './import-run.js';

interface OpenedPackage {
  name: string;
  archive: Archive;
  manifest: JsonObject;
}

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

/** Imports a `.tgz`: its resources like any others, and then the package itself into the registry. */
@Injectable()
export class PackageImporter {
  constructor(
    private readonly publications: Publications,
    private readonly imported: ImportedPackageRepository,
    private readonly settings: Settings,
  ) {}

  async import(run: ImportRun, file: IncomingFile): Promise<void> {
    const { name } = file;
    let opened: OpenedPackage;
    let fromArchive: ImportedArchive;
    try {
      const archive = await unpack(file.content, await run.spool(), this.settings);
      opened = { name, archive, manifest: await this.manifestOf(archive) };
      const { fhir, warning } = releaseOf(opened.manifest, run.options);
      await this.demandUnchanged(opened);
      if (warning !== undefined) run.report.warnings.push({ file: name, reason: warning });
      if (archive.files.length === 0)
        run.report.ignored.push({ file: name, reason: 'The archive is empty.' });
      fromArchive = { fhir, members: [], allReleased: true, hasConflicts: false };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return void run.report.refused.push({ file: name, reason: error.message });
    }
    for (const archived of opened.archive.files)
      await this.importFile(run, file, opened, archived, fromArchive);
    if (!opened.archive.files.some(({ path }) => path === PACKAGE_JSON)) return;
    run.afterwards(() => this.recordMembers(run, opened, fromArchive));
    if (opened.manifest.private !== true)
      run.afterwards(() => this.publish(run, opened, fromArchive));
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

  private async importFile(
    run: ImportRun,
    { name, origin }: IncomingFile,
    { archive, manifest }: OpenedPackage,
    archived: ArchivedFile,
    fromArchive: ImportedArchive,
  ): Promise<void> {
    const { path } = archived;
    if (isManifestFile(path) || isIndexFile(path)) return;
    const file = `${name}/${path}`;
    if (!mayHoldContent(path))
      return void run.report.ignored.push({
        file,
        reason: "It is no part of the package's content.",
      });
    // Another version of the package is another source, wherever its file lies.
    const source = JSON.stringify([origin, manifest.name, manifest.version, path]);
    await run.read(
      { name: file, origin: origin && source, content: archive.spool.read(archived) },
      fromArchive,
    );
  }

  private async manifestOf({ files, spool }: Archive): Promise<JsonObject> {
    const file =
      files.find(({ path }) => path === PACKAGE_JSON) ??
      files.find(({ path }) => isManifestFile(path));
    if (file === undefined) return {};
    const { maxBodyBytes, maxDepth } = this.settings;
    const bytes = await collect(spool.read(file), maxBodyBytes);
    if (bytes === undefined) throw tooLarge(file.path, maxBodyBytes);
    try {
      const manifest = parseJson(decodeText(bytes), { maxDepth });
      if (isObject(manifest)) return manifest;
      throw new Unreadable('It must be a JSON object.');
    } catch (error) {
      throw error instanceof Refusal
        ? new Unreadable(`${file.path} cannot be read. ${error.message}`)
        : error;
    }
  }

  /** A package that holds drafts may be built again and again, and its drafts are then updated. */
  private async demandUnchanged({ archive, manifest }: OpenedPackage): Promise<void> {
    const published = await this.publications.find(
      asString(manifest.name) ?? '',
      asString(manifest.version) ?? '',
    );
    if (
      published?.allReleased &&
      manifest.private !== true &&
      published.contentDigest !== contentDigestOf(archive.files)
    )
      throw new PackageVersionTaken(published);
  }

  private async publish(
    run: ImportRun,
    { name: file, archive, manifest }: OpenedPackage,
    fromArchive: ImportedArchive,
  ): Promise<void> {
    const [name = '', version = ''] = [asString(manifest.name), asString(manifest.version)];
    const contentDigest = contentDigestOf(archive.files);
    const published = await this.publications.find(name, version);
    if (published?.contentDigest === contentDigest) return;
    if (published !== undefined)
      return void run.report.warnings.push({
        file,
        reason: new PackageVersionTaken(published).message,
      });
    const obstacle = obstacleToPublishing(run, name, version, fromArchive);
    if (obstacle !== undefined)
      return void run.report.warnings.push({
        file,
        reason: `The package is not put in the registry: ${obstacle}.`,
      });

    const { allReleased } = fromArchive;
    await this.publications.publish(run.caller, {
      name,
      version,
      manifest,
      contentDigest,
      allReleased,
      tarball: () => archive.spool.read(archive.packed),
    });
  }
}
