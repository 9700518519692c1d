import { EntitySchema } from 'typeorm';
import {
  bytesColumn,
  keyColumn,
  optionalTextColumn,
  primary,
  resourceKeyColumn,
  textColumn,
} from '../../../core/storage/columns.js';
import type { FhirRelease } from '../../../fhir/release.js';

/** What a case says, kept once however many cases and releases have it. A row is written once. */
export interface ContentRow {
  digest: string;
  description: string | null;
  /** A `TestCaseContent`, as JSON. */
  body: Buffer;
}

export const TestContentEntity = new EntitySchema<ContentRow>({
  name: 'test_content',
  columns: { digest: primary(textColumn()), description: optionalTextColumn(), body: bytesColumn },
});

/** A case of a url, as it is now. Its key is its id. */
export interface CaseRow {
  key: number;
  fhir: FhirRelease;
  url: string;
  name: string;
  /** Null from its removal until the next release, so that who removed it is known. */
  digest: string | null;
  /** Who has changed it since a release last locked it. */
  authors: string[];
  updatedAt: string;
  /** If it was pushed: from which guide, from where in its folder, and with what content. */
  guide: string | null;
  file: string | null;
  pushedDigest: string | null;
}

export const TestCaseEntity = new EntitySchema<CaseRow>({
  name: 'test_case',
  columns: {
    key: keyColumn,
    fhir: textColumn(),
    url: textColumn(),
    name: textColumn(),
    digest: optionalTextColumn(),
    authors: { type: 'simple-json' },
    updatedAt: textColumn('updated_at'),
    guide: optionalTextColumn(),
    file: optionalTextColumn(),
    pushedDigest: optionalTextColumn('pushed_digest'),
  },
});

/** The CQL that some results came from. A row is written once. */
export interface LogicRow {
  digest: string;
  /** A list of `TestedLibrary`, as JSON. */
  libraries: string;
}

export const TestLogicEntity = new EntitySchema<LogicRow>({
  name: 'test_logic',
  columns: { digest: primary(textColumn()), libraries: textColumn() },
});

/** All that a result follows from. */
export interface ResultKey {
  logicDigest: string;
  caseDigest: string;
  /** Empty, unless the run was stopped at a limit: then it holds only under these settings. */
  limits: string;
}

const resultKeyColumns = {
  logicDigest: textColumn('logic_digest'),
  caseDigest: textColumn('case_digest'),
  limits: textColumn(),
};

/** The parts of a `CaseResult` as JSON, apart so that each is read only if needed. A row is written once. */
export interface ResultRow extends ResultKey {
  verdict: string;
  covered: string;
  details: string;
}

export const TestResultEntity = new EntitySchema<ResultRow>({
  name: 'test_result',
  columns: {
    logicDigest: primary(resultKeyColumns.logicDigest),
    caseDigest: primary(resultKeyColumns.caseDigest),
    limits: primary(resultKeyColumns.limits),
    verdict: textColumn(),
    covered: textColumn(),
    details: textColumn(),
  },
});

/** A case of a release, with the result that it was released on. A row is written once. */
export interface LockedCaseRow extends ResultKey, Pick<CaseRow, 'name' | 'guide'> {
  resourceKey: number;
}

export const TestLockEntity = new EntitySchema<LockedCaseRow>({
  name: 'test_lock',
  columns: {
    resourceKey: primary(resourceKeyColumn),
    name: primary(textColumn()),
    guide: optionalTextColumn(),
    ...resultKeyColumns,
  },
});
