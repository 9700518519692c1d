import { Injectable } from '@nestjs/common';
import { AuditLog } from '../../core/access/audit-log.js';
import type { Caller } from '../../core/access/permissions.js';
import { Teams } from '../../core/access/teams/teams.js';
import type { TestCaseContent } from '../../core/evaluation/test-case.js';
import { CaseRepository } from './storage/case.repository.js';
import type { CaseRow } from './storage/test.entities.js';
import { digestOfCase, type StoredCase } from './test-case.js';

/** The type that the audit log gives a test case. */
const TEST_CASE_TYPE = 'TestCase';

export type CasePlace = Pick<CaseRow, 'fhir' | 'url' | 'name'>;
export type CaseSource = Pick<CaseRow, 'guide' | 'file' | 'pushedDigest'>;

const NOT_PUSHED: CaseSource = { guide: null, file: null, pushedDigest: null };

/** The one way in which cases are stored and removed. Call it inside a transaction. */
@Injectable()
export class CaseWriter {
  constructor(
    private readonly repository: CaseRepository,
    private readonly audit: AuditLog,
    private readonly teams: Teams,
  ) {}

  /** `place` is the row, if there is one. The same content again is no edit. */
  async save(
    caller: Caller,
    place: (CasePlace & Partial<CaseSource>) | CaseRow,
    content: TestCaseContent,
    digest = digestOfCase(content),
  ): Promise<StoredCase> {
    if ('digest' in place && place.digest === digest) {
      await this.teams.demand(caller, 'edit', [place]);
      return (await this.repository.save(place)) as StoredCase;
    }
    await this.repository.addContent(digest, content);
    return (await this.record(caller, {
      ...NOT_PUSHED,
      authors: [],
      ...place,
      digest,
    })) as StoredCase;
  }

  async remove(caller: Caller, row: StoredCase): Promise<void> {
    await this.record(caller, { ...row, ...NOT_PUSHED, digest: null });
  }

  private async record(caller: Caller, row: Omit<CaseRow, 'key' | 'updatedAt'>): Promise<CaseRow> {
    const user = await this.teams.demand(caller, 'edit', [row]);
    const saved = await this.repository.save({
      ...row,
      authors: [...new Set([...row.authors, user])],
      updatedAt: new Date().toISOString(),
    });
    const { fhir, url, name, digest, key } = saved;
    const subject = { fhir, type: TEST_CASE_TYPE, id: String(key), url, digest };
    await this.audit.record(
      user,
      digest === null ? 'delete-test-case' : 'save-test-case',
      subject,
      name,
    );
    return saved;
  }
}
