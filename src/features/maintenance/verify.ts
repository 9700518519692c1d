import { createHash } from 'node:crypto';
import type { ChainReport } from '../../contract/administration.js';
import { AuditLog } from '../../core/access/audit-log.js';
import { systemUser } from '../../core/access/permissions.js';
import { CORE_ENTITIES } from '../../core/entities.js';
import type { Database } from '../../core/storage/database.js';
import { withSnapshot } from '../../core/storage/snapshot.js';
import { messageOf } from '../../fhir/errors.js';
import type { Settings } from '../../settings.js';
import { PackageEntity, PackageRepository } from '../packaging/index.js';
import { lockProblems } from './lock-check.js';
import { pieceProblems } from './piece-check.js';
import { revisionProblems } from './revision-check.js';
import { signatureProblems } from './signature-check.js';
import { demandMigrations, tablesMadeBy, type Table } from './tables.js';
import { testCaseProblems } from './test-case-check.js';

const MAX_PROBLEMS = 1000;

export interface Verification {
  intact: boolean;
  revisions: number;
  /** Left out if the log cannot be read. */
  audit?: ChainReport;
  problems: string[];
}

const NAMED = "r.fhir || ' ' || r.type || '/' || r.id";
const DISAGREEMENTS = [
  `SELECT ${NAMED} || ' does not have the ' || r.revision || ' revisions that it should.' AS problem
   FROM resource r WHERE r.revision <> (SELECT COUNT(*) FROM revision v WHERE v.resource_key = r.key)
     OR r.revision <> (SELECT MAX(v.revision) FROM revision v WHERE v.resource_key = r.key)`,
  // This finds a body that was changed together with its digest.
  `SELECT ${NAMED} || ', revision ' || r.revision || ', is not what audit entry ' || r.key || ' recorded.' AS problem
   FROM audit r WHERE r.revision IS NOT NULL AND r.digest IS NOT NULL AND NOT EXISTS (
     SELECT 1 FROM resource s JOIN revision v ON v.resource_key = s.key
     WHERE s.fhir = r.fhir AND s.type = r.type AND s.id = r.id AND v.revision = r.revision AND v.digest = r.digest)`,
];

async function* fileProblems({ session }: Database): AsyncGenerator<string> {
  if (session.dialect !== 'sqlite') return;
  for (const row of await session.select<{ integrity_check: string }>('PRAGMA integrity_check'))
    if (row.integrity_check !== 'ok') yield `The SQLite file is damaged: ${row.integrity_check}`;
}

async function* disagreements({ session }: Database): AsyncGenerator<string> {
  for (const sql of DISAGREEMENTS) {
    const rows = await session.select<{ problem: string }>(`${sql} LIMIT ${MAX_PROBLEMS}`);
    yield* rows.map(({ problem }) => problem);
  }
}

async function* packageProblems(snapshot: Database): AsyncGenerator<string> {
  const packages = new PackageRepository(snapshot);
  for (const name of await packages.names()) {
    for (const published of await packages.versionsOf(name)) {
      const hash = createHash('sha512');
      for await (const bytes of packages.bytesOf(published)) hash.update(bytes);
      if (published.integrity !== `sha512-${hash.digest('base64')}`)
        yield `The package ${name} ${published.version} does not match its checksum.`;
    }
  }
}

/** Checks one moment of the database, and changes nothing. Servers may go on writing. */
export const verify = (settings: Settings): Promise<Verification> =>
  withSnapshot(settings, { entities: [...CORE_ENTITIES, PackageEntity] }, async (snapshot) => {
    const tables = await tablesMadeBy(await demandMigrations(snapshot.session));
    const revisions = tables.find(({ name }) => name === 'revision') as Table;
    const report: Verification = { intact: false, revisions: 0, problems: [] };
    async function* chainProblems(): AsyncGenerator<string> {
      report.audit = await new AuditLog(snapshot).verify(systemUser('verify'));
      if (report.audit.problem !== undefined) yield report.audit.problem;
    }
    async function* countedRevisionProblems(): AsyncGenerator<string> {
      const sql = 'SELECT COUNT(*) AS total FROM revision';
      report.revisions = Number((await snapshot.session.select<{ total: unknown }>(sql))[0]?.total);
      yield* revisionProblems(snapshot, revisions, settings);
    }
    const checks = {
      'the file': fileProblems(snapshot),
      'the audit log': chainProblems(),
      'the revisions': countedRevisionProblems(),
      'the pieces': pieceProblems(
        snapshot,
        tables.find(({ name }) => name === 'piece'),
      ),
      'the histories': disagreements(snapshot),
      'the locks': lockProblems(
        snapshot,
        tables.find(({ name }) => name === 'release_lock'),
        settings,
      ),
      'the test cases': testCaseProblems(
        snapshot,
        tables.find(({ name }) => name === 'test_content'),
      ),
      'the signatures': signatureProblems(
        snapshot,
        tables.find(({ name }) => name === 'release_signature'),
      ),
      'the packages': packageProblems(snapshot),
    };
    for (const [what, problems] of Object.entries(checks)) {
      try {
        for await (const problem of problems)
          if (report.problems.push(problem) >= MAX_PROBLEMS) break;
      } catch (error) {
        report.problems.push(`The check of ${what} could not finish: ${messageOf(error)}`);
      }
    }
    return { ...report, intact: report.problems.length === 0 };
  });
