import { Injectable } from '@nestjs/common';
import type { CaseVerdict } from '../../../contract/test-results.js';
import type { CaseDetails, CaseResult } from '../../../core/evaluation/case-result.js';
import { Database } from '../../../core/storage/database.js';
import { chunksOf, placeholders } from '../../../core/storage/session.js';
import { joined, listOf, sql } from '../../../core/storage/sql.js';
import { groupedBy } from '../../../fhir/grouping.js';
import type { TestedLibrary } from '../running/logic.js';
import { TestLogicEntity, type ResultKey } from './test.entities.js';

export interface KeptVerdict extends ResultKey {
  verdict: CaseVerdict;
}

type Column = 'verdict' | 'covered' | 'details';

const nameOf = ({ logicDigest, caseDigest, limits }: ResultKey): string =>
  `${logicDigest} ${caseDigest} ${limits}`;

/** The results of runs, by the digests of the logic and the case. */
@Injectable()
export class ResultRepository {
  constructor(private readonly database: Database) {}

  /** Whatever is kept for these cases, under any limits. */
  async verdictsOn(logicDigest: string, caseDigests: readonly string[]): Promise<KeptVerdict[]> {
    const rows = await this.select('verdict', logicDigest, caseDigests);
    return rows.map(({ json, ...key }) => ({ ...key, verdict: JSON.parse(json) as CaseVerdict }));
  }

  /** Of results that are kept, in the order asked for. */
  verdictsOf(keys: readonly ResultKey[]): Promise<CaseVerdict[]> {
    return this.columnOf('verdict', keys);
  }

  coveredBy(keys: readonly ResultKey[]): Promise<CaseDetails['covered'][]> {
    return this.columnOf('covered', keys);
  }

  detailsOf(keys: readonly ResultKey[]): Promise<Omit<CaseDetails, 'covered'>[]> {
    return this.columnOf('details', keys);
  }

  /** Nothing if the logic has never compiled. */
  async librariesOf(digest: string): Promise<TestedLibrary[] | undefined> {
    const row = await this.database.session.manager.findOneBy(TestLogicEntity, { digest });
    return row ? (JSON.parse(row.libraries) as TestedLibrary[]) : undefined;
  }

  /** Another server may have stored the same meanwhile. */
  async addLibraries(digest: string, libraries: readonly TestedLibrary[]): Promise<void> {
    await this.database.transaction.run(
      'INSERT INTO test_logic (digest, libraries) VALUES (?, ?) ON CONFLICT DO NOTHING',
      [digest, JSON.stringify(libraries)],
    );
  }

  async add(results: readonly (ResultKey & CaseResult)[]): Promise<void> {
    const rows = results.map(({ logicDigest, caseDigest, limits, verdict, details }) => {
      const { covered, ...rest } = details;
      const parts = [verdict, covered, rest].map((part) => JSON.stringify(part));
      return sql`(${listOf([logicDigest, caseDigest, limits, ...parts])})`;
    });
    const { text, parameters } = joined(rows, ', ');
    await this.database.transaction.run(
      `INSERT INTO test_result (logic_digest, case_digest, limits, verdict, covered, details)
       VALUES ${text} ON CONFLICT DO NOTHING`,
      parameters,
    );
  }

  private async columnOf<Value>(column: Column, keys: readonly ResultKey[]): Promise<Value[]> {
    const found = new Map<string, string>();
    for (const [logicDigest, own] of groupedBy(keys, (key) => key.logicDigest)) {
      const rows = await this.select(
        column,
        logicDigest,
        own.map(({ caseDigest }) => caseDigest),
      );
      for (const row of rows) found.set(nameOf(row), row.json);
    }
    return keys.map((key) => JSON.parse(found.get(nameOf(key)) as string) as Value);
  }

  private async select(column: Column, logicDigest: string, caseDigests: readonly string[]) {
    const rows: (ResultKey & { json: string })[][] = [];
    for (const chunk of chunksOf([...new Set(caseDigests)]))
      rows.push(
        await this.database.session.select(
          `SELECT logic_digest AS "logicDigest", case_digest AS "caseDigest", limits, ${column} AS json
           FROM test_result WHERE logic_digest = ? AND case_digest IN (${placeholders(chunk)})`,
          [logicDigest, ...chunk],
        ),
      );
    return rows.flat();
  }
}
