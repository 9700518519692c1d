import { Injectable } from '@nestjs/common';
import { asStored, RESOURCE_COLUMNS } from '../../../core/artifacts/resource.repository.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Database } from '../../../core/storage/database.js';
import { placeholders, withoutNul } from '../../../core/storage/session.js';
import { FHIR_RELEASES } from '../../../fhir/release.js';
import {
  PackageChunkEntity,
  PackageClaimEntity,
  PackageEntity,
  type PublishedPackage,
} from './package.entities.js';

/** A released collection, and the package that it says it is. */
export interface PackageClaim {
  collection: StoredResource;
  version: string;
}

@Injectable()
export class PackageRepository {
  constructor(private readonly database: Database) {}

  versionsOf(name: string): Promise<PublishedPackage[]> {
    return this.database.session.manager.findBy(PackageEntity, { name });
  }

  /** Of the published packages and of the claims. */
  async names(): Promise<string[]> {
    const rows = await this.database.session.select<{ name: string }>(
      'SELECT name FROM package UNION SELECT name FROM package_claim ORDER BY name',
    );
    return rows.map(({ name }) => name);
  }

  /** Of the published packages that hold an artifact with this url. */
  async keysHolding(url: string): Promise<number[]> {
    const rows = await this.database.session.select<{ key: number }>(
      `SELECT DISTINCT p.key FROM resource r JOIN imported_member m ON m.resource_key = r.key
       JOIN imported_package i ON i.key = m.package_key
       JOIN package p ON p.name = i.name AND p.version = i.version AND p.content_digest = i.content_digest
       WHERE r.fhir IN (${placeholders(FHIR_RELEASES)}) AND r.url = ?`,
      [...FHIR_RELEASES, withoutNul(url)],
    );
    return rows.map(({ key }) => key);
  }

  async insert(
    published: Omit<PublishedPackage, 'key'>,
    chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  ): Promise<void> {
    const { transaction } = this.database;
    const key = await transaction.insert(PackageEntity, published);
    let position = 0;
    for await (const bytes of chunks)
      await transaction.insertAll(PackageChunkEntity, [
        { packageKey: key, position: position++, bytes },
      ]);
  }

  async *bytesOf({ key, size, name }: PublishedPackage): AsyncGenerator<Buffer> {
    for (let [position, sent] = [0, 0]; sent < size; position++) {
      const [chunk] = await this.database.session.select<{ bytes: Buffer }>(
        'SELECT bytes FROM package_chunk WHERE package_key = ? AND position = ?',
        [key, position],
      );
      if (chunk === undefined)
        throw new Error(`Part ${position} of the package ${name} is missing`);
      sent += chunk.bytes.length;
      yield chunk.bytes;
    }
  }

  async addClaim({ key }: StoredResource, name: string, version: string): Promise<void> {
    await this.database.transaction.run(
      'INSERT INTO package_claim (resource_key, name, version) VALUES (?, ?, ?) ON CONFLICT DO NOTHING',
      [key, name, version],
    );
  }

  async removeClaim({ key }: StoredResource): Promise<void> {
    await this.database.transaction.manager.delete(PackageClaimEntity, { resourceKey: key });
  }

  /** Those not published yet. A collection that came inside that package only says where it is from. */
  async openClaims(name: string): Promise<PackageClaim[]> {
    const rows = await this.database.session.select<StoredResource & { claimed: string }>(
      `SELECT ${RESOURCE_COLUMNS}, c.version AS claimed FROM package_claim c JOIN resource r ON r.key = c.resource_key
       WHERE c.name = ? AND NOT EXISTS (SELECT 1 FROM package p WHERE p.name = c.name AND p.version = c.version)
         AND NOT EXISTS (SELECT 1 FROM imported_member m JOIN imported_package p ON p.key = m.package_key
           WHERE m.resource_key = r.key AND p.by_admin AND p.name = c.name)
       ORDER BY r.key`,
      [name],
    );
    return rows.map(({ claimed, ...row }) => ({ collection: asStored(row), version: claimed }));
  }
}
