import { EntitySchema } from 'typeorm';
import {
  booleanColumn,
  integerColumn,
  keyColumn,
  primary,
  resourceKeyColumn,
  textColumn,
} from '../../storage/columns.js';

export interface ImportedPackageRow {
  key: number;
  name: string;
  version: string;
  contentDigest: string;
  /** The canonical and the dependencies from its `package.json`, as JSON. */
  manifest: string;
  byAdmin: boolean;
}

export const ImportedPackageEntity = new EntitySchema<ImportedPackageRow>({
  name: 'imported_package',
  columns: {
    key: keyColumn,
    name: textColumn(),
    version: textColumn(),
    contentDigest: textColumn('content_digest'),
    manifest: textColumn(),
    byAdmin: booleanColumn('by_admin'),
  },
});

export interface ImportedMemberRow {
  packageKey: number;
  resourceKey: number;
  /** The `Type/id` that the resource has in the package. */
  reference: string;
}

// The table has no primary key, but TypeORM asks for one.
export const ImportedMemberEntity = new EntitySchema<ImportedMemberRow>({
  name: 'imported_member',
  columns: {
    packageKey: primary(integerColumn('package_key')),
    resourceKey: resourceKeyColumn,
    reference: textColumn(),
  },
});
