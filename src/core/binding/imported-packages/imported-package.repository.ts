import { Injectable } from '@nestjs/common';
import { stringifyJson, type JsonObject } from '../../../fhir/json.js';
import { asStored, RESOURCE_COLUMNS } from '../../artifacts/resource.repository.js';
import type { StoredResource } from '../../artifacts/stored-resource.js';
import { Database } from '../../storage/database.js';
import { chunksOf, placeholders } from '../../storage/session.js';
import { WHOLE_GRAPH } from '../graph/graph.repository.js';
import { ImportedMemberEntity, ImportedPackageEntity } from './imported-package.entities.js';
import { ImportedPackages, type ImportedPackage } from './imported-packages.js';

/** A resource, and the `Type/id` that it has in a package. */
export type PackageMember = [resourceKey: number, reference: string];

export type MemberByReference = StoredResource & { packageKey: number; reference: string };

/** Which resources came in which package, whether or not the registry publishes it. */
@Injectable()
export class ImportedPackageRepository {
  constructor(private readonly database: Database) {}

  /** Importing the same archive again adds the members that it has newly stored. */
  async record(
    { name, version, manifest, byAdmin }: Omit<ImportedPackage, 'key'>,
    contentDigest: string,
    members: readonly PackageMember[],
  ): Promise<void> {
    const { transaction } = this.database;
    transaction.changed.add(WHOLE_GRAPH);
    const known = await transaction.manager.findOneBy(ImportedPackageEntity, {
      name,
      version,
      contentDigest,
      byAdmin,
    });
    const { canonical, dependencies, externalDependencies } = manifest;
    const key =
      known?.key ??
      (await transaction.insert(ImportedPackageEntity, {
        name,
        version,
        contentDigest,
        manifest: stringifyJson({ canonical, dependencies, externalDependencies }),
        byAdmin,
      }));
    const before = await transaction.select<{ key: number }>(
      'SELECT resource_key AS key FROM imported_member WHERE package_key = ?',
      [key],
    );
    const recorded = new Set(before.map((row) => row.key));
    await transaction.insertAll(
      ImportedMemberEntity,
      members
        .filter(([member]) => !recorded.has(member))
        .map(([resourceKey, reference]) => ({ packageKey: key, resourceKey, reference })),
    );
  }

  async forget({ key }: StoredResource): Promise<void> {
    await this.database.transaction.run('DELETE FROM imported_member WHERE resource_key = ?', [
      key,
    ]);
  }

  async all(): Promise<ImportedPackages> {
    const rows = await this.database.session.manager.find(ImportedPackageEntity, {
      order: { key: 'ASC' },
    });
    return new ImportedPackages(
      rows.map((row) => ({
        ...row,
        manifest: JSON.parse(row.manifest) as JsonObject,
      })),
    );
  }

  /** By each resource's key, the keys of the packages that hold it. */
  async holding(resources: readonly { key: number }[]): Promise<Map<number, number[]>> {
    const found = new Map<number, number[]>();
    for (const chunk of chunksOf([...new Set(resources.map(({ key }) => key))])) {
      const rows = await this.database.session.select<{ key: number; packageKey: number }>(
        `SELECT resource_key AS key, package_key AS "packageKey" FROM imported_member
         WHERE resource_key IN (${placeholders(chunk)})`,
        chunk,
      );
      for (const { key, packageKey } of rows)
        found.set(key, [...(found.get(key) ?? []), packageKey]);
    }
    return found;
  }

  /** What has one of these `Type/id`s in one of the packages. */
  async byReferences(
    packageKeys: readonly number[],
    references: readonly string[],
  ): Promise<MemberByReference[]> {
    const found: MemberByReference[] = [];
    for (const chunk of chunksOf(packageKeys.length > 0 ? references : [])) {
      const rows = await this.database.session.select<MemberByReference>(
        `SELECT ${RESOURCE_COLUMNS}, m.package_key AS "packageKey", m.reference
         FROM imported_member m CROSS JOIN resource r WHERE r.key = m.resource_key
           AND m.package_key IN (${packageKeys.join()}) AND m.reference IN (${placeholders(chunk)})
         ORDER BY r.key`,
        chunk,
      );
      for (const row of rows) found.push(asStored(row));
    }
    return found;
  }

  /** The keys of all resources that came in one package with this one. */
  async companionsOf({ key }: StoredResource): Promise<Set<number>> {
    const rows = await this.database.session.select<{ key: number }>(
      `SELECT other.resource_key AS key FROM imported_member own
       JOIN imported_package p ON p.key = own.package_key AND p.by_admin
       JOIN imported_member other ON other.package_key = own.package_key WHERE own.resource_key = ?`,
      [key],
    );
    return new Set(rows.map((row) => row.key));
  }
}
