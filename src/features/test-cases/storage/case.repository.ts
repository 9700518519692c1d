import { Injectable } from '@nestjs/common';
import { In, IsNull } from 'typeorm';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { TestCaseContent } from '../../../core/evaluation/test-case.js';
import { Database } from '../../../core/storage/database.js';
import { chunksOf, placeholders, withoutNul } from '../../../core/storage/session.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { jsonBytes } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { compareBytes } from '../../../versioning/comparisons.js';
import { isTested, parseCase, type ListedCase, type TestedArtifact } from '../test-case.js';
import {
  TestCaseEntity,
  TestLockEntity,
  type CaseRow,
  type ContentRow,
  type LockedCaseRow,
  type ResultKey,
} from './test.entities.js';

const byName = (a: { name: string }, b: { name: string }): number => compareBytes(a.name, b.name);

/** The cases of urls and of releases, and what they say. Lists are in the order of the names. */
@Injectable()
export class CaseRepository {
  constructor(private readonly database: Database) {}

  /** Removed cases are among them. */
  async ofUrls(fhir: FhirRelease, urls: readonly string[]): Promise<CaseRow[]> {
    const rows: CaseRow[][] = [];
    for (const chunk of chunksOf([...new Set(urls)].filter((url) => !url.includes('\0'))))
      rows.push(
        await this.database.session.manager.findBy(TestCaseEntity, { fhir, url: In(chunk) }),
      );
    return rows.flat().sort(byName);
  }

  /** As `ofUrls`, for those of some artifacts that can have cases. */
  async ofArtifacts(artifacts: readonly StoredResource[]): Promise<CaseRow[]> {
    const rows: CaseRow[][] = [];
    for (const [fhir, tested] of groupedBy(artifacts.filter(isTested), (it) => it.fhir))
      rows.push(
        await this.ofUrls(
          fhir,
          tested.map(({ url }) => url),
        ),
      );
    return rows.flat();
  }

  async byKey(key: number): Promise<CaseRow | undefined> {
    return (await this.database.session.manager.findOneBy(TestCaseEntity, { key })) ?? undefined;
  }

  async urlsWithCases(fhir: FhirRelease): Promise<string[]> {
    const rows = await this.database.session.select<{ url: string }>(
      'SELECT DISTINCT url FROM test_case WHERE fhir = ? AND digest IS NOT NULL ORDER BY url',
      [fhir],
    );
    return rows.map(({ url }) => url);
  }

  async save({
    key,
    ...row
  }: Omit<CaseRow, 'key'> & { key?: number | undefined }): Promise<CaseRow> {
    const { manager } = this.database.transaction;
    if (key !== undefined) {
      await manager.update(TestCaseEntity, key, row);
      return { ...row, key };
    }
    const { identifiers } = await manager.insert(TestCaseEntity, { ...row });
    return { ...row, key: identifiers[0]?.key as number };
  }

  async addContent(digest: string, content: TestCaseContent): Promise<void> {
    const { description } = content;
    await this.database.transaction.run(
      'INSERT INTO test_content (digest, description, body) VALUES (?, ?, ?) ON CONFLICT DO NOTHING',
      [
        digest,
        description === undefined ? null : withoutNul(description),
        jsonBytes({ ...content }),
      ],
    );
  }

  /** In the order asked for. */
  bodiesOf(cases: readonly { digest: string }[]): Promise<Buffer[]> {
    return this.columnOf('body', cases);
  }

  descriptionsOf(cases: readonly { digest: string }[]): Promise<(string | null)[]> {
    return this.columnOf('description', cases);
  }

  async contentsOf(cases: readonly { digest: string }[]): Promise<TestCaseContent[]> {
    return (await this.bodiesOf(cases)).map(parseCase);
  }

  /** By each release's key. One that has locked no case is left out. */
  async lockedIn(
    releases: readonly { key: number }[],
  ): Promise<Map<number, (ListedCase & ResultKey)[]>> {
    const rows: LockedCaseRow[][] = [];
    for (const chunk of chunksOf([...new Set(releases.map(({ key }) => key))]))
      rows.push(
        await this.database.session.manager.findBy(TestLockEntity, { resourceKey: In(chunk) }),
      );
    const cases = rows.flat().map((row) => ({ ...row, digest: row.caseDigest }));
    return groupedBy(cases.sort(byName), ({ resourceKey }) => resourceKey);
  }

  /** Locks a release's cases, which are then reviewed, and so no longer anyone's to answer for. */
  async lock(
    { key, fhir, url }: TestedArtifact,
    cases: readonly (ListedCase & ResultKey)[],
  ): Promise<void> {
    const { transaction } = this.database;
    await transaction.insertAll(
      TestLockEntity,
      cases.map((it) => ({ ...it, resourceKey: key })),
    );
    await transaction.manager.delete(TestCaseEntity, { fhir, url, digest: IsNull() });
    await transaction.manager.update(TestCaseEntity, { fhir, url }, { authors: [] });
    // Signing the release reads them in this transaction.
    await transaction.settle();
  }

  private async columnOf<Column extends 'body' | 'description'>(
    column: Column,
    cases: readonly { digest: string }[],
  ): Promise<ContentRow[Column][]> {
    const found = new Map<string, ContentRow[Column]>();
    for (const chunk of chunksOf([...new Set(cases.map(({ digest }) => digest))])) {
      const rows = await this.database.session.select<ContentRow>(
        `SELECT digest, ${column} FROM test_content WHERE digest IN (${placeholders(chunk)})`,
        chunk,
      );
      for (const row of rows) found.set(row.digest, row[column]);
    }
    return cases.map(({ digest }) => found.get(digest) as ContentRow[Column]);
  }
}
