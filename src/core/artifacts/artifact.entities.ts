import { EntitySchema } from 'typeorm';
import type { FhirRelease } from '../../fhir/release.js';
import {
  booleanColumn,
  bytesColumn,
  integerColumn,
  keyColumn,
  optionalTextColumn,
  primary,
  resourceKeyColumn,
  textColumn,
} from '../storage/columns.js';
import type { Revision, StoredResource } from './stored-resource.js';

export const ResourceEntity = new EntitySchema<StoredResource>({
  name: 'resource',
  columns: {
    key: keyColumn,
    fhir: textColumn(),
    type: textColumn(),
    id: textColumn(),
    url: optionalTextColumn(),
    version: textColumn(),
    status: optionalTextColumn(),
    name: optionalTextColumn(),
    title: optionalTextColumn(),
    publisher: optionalTextColumn(),
    date: optionalTextColumn(),
    algorithm: optionalTextColumn(),
    rank: integerColumn(),
    revision: integerColumn(),
    digest: textColumn(),
    size: integerColumn(),
    deleted: booleanColumn(),
    origin: optionalTextColumn(),
    lastUpdated: textColumn('last_updated'),
    lastEditor: textColumn('last_editor'),
  },
});

export type RevisionChange = 'create' | 'update' | 'delete';

export interface RevisionRow extends Pick<
  Revision,
  'revision' | 'status' | 'digest' | 'size' | 'lastUpdated'
> {
  /** Its place among all revisions of all resources. The database gives it. */
  key?: number;
  resourceKey: number;
  change: RevisionChange;
  /** Null for a deletion, and empty if it is in pieces. */
  body: Buffer | null;
  pieces: string | null;
}

export const RevisionEntity = new EntitySchema<RevisionRow>({
  name: 'revision',
  columns: {
    key: keyColumn,
    resourceKey: resourceKeyColumn,
    revision: integerColumn(),
    change: textColumn(),
    status: optionalTextColumn(),
    digest: textColumn(),
    size: integerColumn(),
    lastUpdated: textColumn('last_updated'),
    body: { ...bytesColumn, nullable: true },
    pieces: optionalTextColumn(),
  },
});

export interface VersionLineRow {
  fhir: FhirRelease;
  url: string;
  /** An `OrderSummary`, as JSON. */
  orderSummary: string;
}

export const VersionLineEntity = new EntitySchema<VersionLineRow>({
  name: 'version_line',
  columns: {
    fhir: primary(textColumn()),
    url: primary(textColumn()),
    orderSummary: textColumn('verdict'),
  },
});
