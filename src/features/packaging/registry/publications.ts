import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AuditLog } from '../../../core/access/audit-log.js';
import type { Caller, SignedIn } from '../../../core/access/permissions.js';
import { Refusal } from '../../../fhir/errors.js';
import { stringifyJson, type JsonObject } from '../../../fhir/json.js';
import type { Bytes } from '../../../fhir/text/byte-streams.js';
import { MEGABYTE } from '../../../settings.js';
import { isPackageName } from '../archive/package-json.js';
import type { PublishedPackage } from './package.entities.js';
import { PackageRepository } from './package.repository.js';

const LISTED_FIELDS = [
  'title',
  'description',
  'license',
  'type',
  'canonical',
  'url',
  'fhirVersions',
  'dependencies',
];

export class PackageVersionTaken extends Refusal {
  constructor({ name, version }: Pick<PublishedPackage, 'name' | 'version'>) {
    super('conflict', {
      code: 'duplicate',
      message: `The package ${name}@${version} is already published with other content, and a published version never changes. Use another version.`,
    });
  }
}

export function* inChunks(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start < bytes.length; start += MEGABYTE)
    yield bytes.subarray(start, start + MEGABYTE);
}

export interface Publication extends Pick<
  PublishedPackage,
  'name' | 'version' | 'contentDigest' | 'allReleased'
> {
  manifest: JsonObject;
  /** It is read twice. */
  tarball: () => Bytes;
}

/** The way into the registry. */
@Injectable()
export class Publications {
  constructor(
    private readonly packages: PackageRepository,
    private readonly audit: AuditLog,
  ) {}

  async find(name: string, version: string): Promise<PublishedPackage | undefined> {
    return (await this.named(name)).find((published) => published.version === version);
  }

  async versionsOf(name: string): Promise<string[]> {
    return (await this.named(name)).map(({ version }) => version);
  }

  /** Call it inside a transaction in which `find` found nothing, for a caller who may publish the name. */
  async publish(caller: Caller, { manifest, tarball, ...identity }: Publication): Promise<void> {
    const { user } = caller as SignedIn;
    const [sha1, sha512] = [createHash('sha1'), createHash('sha512')];
    let size = 0;
    for await (const chunk of tarball()) {
      for (const hash of [sha1, sha512]) hash.update(chunk);
      size += chunk.length;
    }
    const row = {
      ...identity,
      manifest: stringifyJson(
        Object.fromEntries(LISTED_FIELDS.map((field) => [field, manifest[field]])),
      ),
      shasum: sha1.digest('hex'),
      integrity: `sha512-${sha512.digest('base64')}`,
      size,
      publishedAt: new Date().toISOString(),
    };
    await this.packages.insert(row, tarball());
    const subject = { version: row.version, digest: row.contentDigest };
    await this.audit.record(user, 'publish-package', subject, `${row.name}@${row.version}`);
  }

  private async named(name: string): Promise<PublishedPackage[]> {
    return isPackageName(name) ? this.packages.versionsOf(name) : [];
  }
}
