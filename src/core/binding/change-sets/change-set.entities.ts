import { EntitySchema } from 'typeorm';
import type { ChangeKind } from '../../../contract/change-sets.js';
import type { FhirRelease } from '../../../fhir/release.js';
import {
  integerColumn,
  keyColumn,
  optional,
  optionalTextColumn,
  primary,
  resourceKeyColumn,
  textColumn,
} from '../../storage/columns.js';

/** A package that a guide depends on. */
export interface PackageDependency {
  name: string;
  version: string;
}

/** Drafts that are reviewed and released as one. Its key is its id. */
export interface ChangeSetRow {
  key: number;
  fhir: FhirRelease;
  title: string;
  description: string | null;
  status: 'open' | 'released' | 'closed';
  author: string;
  createdAt: string;
  updatedAt: string;
  /** Who released or closed it. */
  endedBy: string | null;
  /** Goes up when its members or its externals change. */
  revision: number;
  /** Prefixes of the urls of what is kept elsewhere. */
  externals: string[];
  /** If it was pushed: the url of its ImplementationGuide, or for a plain folder its base. */
  guide: string | null;
  base: string | null;
  /** The `--version` of its last push that had one. */
  version: string | null;
  dependencies: PackageDependency[];
}

export const ChangeSetEntity = new EntitySchema<ChangeSetRow>({
  name: 'change_set',
  columns: {
    key: keyColumn,
    fhir: textColumn(),
    title: textColumn(),
    description: optionalTextColumn(),
    status: textColumn(),
    author: textColumn(),
    createdAt: textColumn('created_at'),
    updatedAt: textColumn('updated_at'),
    endedBy: optionalTextColumn('ended_by'),
    revision: integerColumn(),
    externals: { type: 'simple-json' },
    guide: optionalTextColumn(),
    base: optionalTextColumn(),
    version: optionalTextColumn(),
    dependencies: { type: 'simple-json' },
  },
});

/** What a push knows of a resource beside its content. */
export interface EntrySource {
  /** In the guide's folder. */
  file: string;
  /** The file that its source text, such as CQL, came from. */
  textFile?: string | undefined;
  /** The elements that the push filled in. */
  filled?: string[] | undefined;
  /** What else the push put right. */
  notes?: string[] | undefined;
  /** Of all that its compiled parts were made from. */
  buildDigest?: string | undefined;
  /** It is vendored, and its publisher has retired it. */
  isRetired?: true | undefined;
}

export interface EntryRow {
  changeSetKey: number;
  resourceKey: number;
  change: ChangeKind;
  /** The revision and the digest that `change` was said of. */
  revision: number;
  digest: string;
  /** What it is compared with. */
  previousKey: number | null;
  previousRevision: number | null;
  /** The `Type/id` that it has in the guide. */
  reference: string | null;
  /** An `EntrySource`, as JSON. Null if it was added by hand. */
  source: string | null;
}

export const ChangeSetEntryEntity = new EntitySchema<EntryRow>({
  name: 'change_set_entry',
  columns: {
    changeSetKey: primary(integerColumn('change_set_key')),
    resourceKey: primary(resourceKeyColumn),
    change: textColumn(),
    revision: integerColumn(),
    digest: textColumn(),
    previousKey: optional(integerColumn('previous_key')),
    previousRevision: optional(integerColumn('previous_revision')),
    reference: optionalTextColumn(),
    source: optionalTextColumn(),
  },
});
