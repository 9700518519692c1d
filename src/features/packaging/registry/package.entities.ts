import { EntitySchema } from 'typeorm';
import {
  booleanColumn,
  bytesColumn,
  integerColumn,
  keyColumn,
  primary,
  resourceKeyColumn,
  textColumn,
} from '../../../core/storage/columns.js';

/** One version of a package. Its row and its bytes never change. */
export interface PublishedPackage {
  key: number;
  name: string;
  version: string;
  /** What the registry tells of its `package.json`, as JSON. */
  manifest: string;
  contentDigest: string;
  shasum: string;
  integrity: string;
  size: number;
  /** Whether those who see no drafts may have it. */
  allReleased: boolean;
  publishedAt: string;
}

export const PackageEntity = new EntitySchema<PublishedPackage>({
  name: 'package',
  columns: {
    key: keyColumn,
    name: textColumn(),
    version: textColumn(),
    manifest: textColumn(),
    contentDigest: textColumn('content_digest'),
    shasum: textColumn(),
    integrity: textColumn(),
    size: integerColumn(),
    allReleased: booleanColumn('all_released'),
    publishedAt: textColumn('published_at'),
  },
});

/** A piece of a package's archive. */
export const PackageChunkEntity = new EntitySchema<{
  packageKey: number;
  position: number;
  bytes: Buffer;
}>({
  name: 'package_chunk',
  columns: {
    packageKey: primary(integerColumn('package_key')),
    position: primary(integerColumn()),
    bytes: bytesColumn,
  },
});

/** The package that a released collection says it is. */
export const PackageClaimEntity = new EntitySchema<{
  resourceKey: number;
  name: string;
  version: string;
}>({
  name: 'package_claim',
  columns: { resourceKey: primary(resourceKeyColumn), name: textColumn(), version: textColumn() },
});
