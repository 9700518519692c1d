import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { CommandFailed } from '../../../api/cli/output.js';
import { versionAmong } from '../../../core/binding/imported-packages/package-dependencies.js';
import { kindByContent } from '../../../fhir/files/file-kinds.js';
import { asObject, asString, ownEntry, type JsonObject } from '../../../fhir/json.js';
import { MEGABYTE, Settings } from '../../../settings.js';
import { checksumFault, type Checksums } from '../archive/checksums.js';
import { Downloader, type DownloadOptions } from './downloader.js';

const MAX_METADATA_BYTES = 64 * MEGABYTE;
const VERSIONS_IN_A_MESSAGE = 10;

/** FHIR's tools take these from a build server or from the local disk. */
export const isUnpublished = (version: string): boolean => /^(current|dev)(\$|$)/.test(version);

/** One version of a package, as a registry describes it. */
export interface OfferedPackage extends Checksums {
  name: string;
  version: string;
  tarball: string;
  /** All that the registry says of it. */
  metadata: JsonObject;
}

/** A registry of FHIR's or of npm's kind, seen from outside. */
export class RemoteRegistry {
  private readonly downloader: Downloader;
  private readonly described = new Map<string, JsonObject | undefined>();

  constructor(
    readonly address: string,
    options: DownloadOptions,
  ) {
    this.downloader = new Downloader(new URL(address).origin, options);
  }

  async find(name: string, wanted: string): Promise<OfferedPackage | undefined> {
    const { versions, 'dist-tags': tags } = (await this.describe(name)) ?? {};
    const all = asObject(versions) ?? {};
    const tagged = asString(ownEntry(asObject(tags) ?? {}, wanted)) ?? '';
    const version = Object.hasOwn(all, tagged) ? tagged : versionAmong(Object.keys(all), wanted);
    if (version === undefined) return undefined;
    const metadata = asObject(all[version]) ?? {};
    const { tarball, shasum, integrity } = asObject(metadata.dist) ?? {};
    return {
      ...{ name, version, metadata },
      tarball: asString(tarball) ?? `${this.addressOf(name)}/${encodeURIComponent(version)}`,
      shasum: asString(shasum),
      integrity: asString(integrity),
    };
  }

  /** Why `find` found nothing. */
  async explainMiss(name: string, wanted: string): Promise<string> {
    const versions = Object.keys(asObject((await this.describe(name))?.versions) ?? {});
    if (versions.length === 0) {
      const hint = this.address.endsWith('/packages')
        ? 'A Canonry may show one that holds drafts or examples only with --registry-token.'
        : "If that is a Canonry, its registry's address ends in /packages.";
      return `${this.address} has no package of that name. ${hint}`;
    }
    const hint = isUnpublished(wanted) ? ' Registries hold no unpublished builds.' : '';
    const some = versions.length > VERSIONS_IN_A_MESSAGE ? '… ' : '';
    return `${this.address} has no such version.${hint} Its versions are: ${some}${versions.slice(-VERSIONS_IN_A_MESSAGE).join(', ')}.`;
  }

  /** Writes its archive to a file, and checks the checksums. */
  async download(
    offered: OfferedPackage,
    file: string,
    onProgress: (done: number, total: number | undefined) => void,
  ): Promise<void> {
    const request = { accept: '*/*', maxBytes: new Settings().maxImportMb * MEGABYTE, onProgress };
    const isThere = await this.downloader.get(offered.tarball, request, (body) =>
      writeFile(file, body).then(() => true),
    );
    if (!isThere) throw new CommandFailed(`Its archive is not at ${offered.tarball}.`);
    const fault = await checksumFault(createReadStream(file), offered);
    if (fault !== undefined)
      throw new CommandFailed(`Its archive is not what ${this.address} says: ${fault}.`);
  }

  private addressOf(name: string): string {
    return `${this.address}/${name.replace('/', '%2f')}`;
  }

  private async describe(name: string): Promise<JsonObject | undefined> {
    if (!this.described.has(name)) {
      const request = { accept: 'application/json', maxBytes: MAX_METADATA_BYTES };
      const bytes = await this.downloader.get(this.addressOf(name), request, buffer);
      this.described.set(name, bytes && this.parsed(name, bytes));
    }
    return this.described.get(name);
  }

  private parsed(name: string, bytes: Buffer): JsonObject {
    try {
      // Some servers compress it unasked.
      const isPacked = kindByContent(bytes) === 'archive';
      const json = isPacked ? gunzipSync(bytes, { maxOutputLength: MAX_METADATA_BYTES }) : bytes;
      return asObject(JSON.parse(new TextDecoder().decode(json))) ?? {};
    } catch {
      throw new CommandFailed(
        `The answer from ${this.addressOf(name)} is not JSON. Is that the address of a package registry?`,
      );
    }
  }
}
