import { Database } from '../../core/storage/database.js';
import { quoted } from '../../fhir/finding.js';
import { digestOfCase, parseCase } from '../test-cases/index.js';
import { rowsOf } from './rows.js';
import type { Table } from './tables.js';

/** Holds what each test case says against its digest. Its locks and results name it by that. */
export async function* testCaseProblems(
  snapshot: Database,
  contents: Table | undefined,
): AsyncGenerator<string> {
  if (contents === undefined) return;
  for await (const { digest, body } of rowsOf<{ digest: string; body: Buffer }>(
    snapshot.session,
    contents,
  ))
    if (digestOfCase(parseCase(body)) !== digest)
      yield `The test case with the digest ${digest} does not match it.`;
  const lost = await snapshot.session.select<{ name: string; id: string; type: string }>(
    `SELECT l.name, r.type, r.id FROM test_lock l JOIN resource r ON r.key = l.resource_key
     WHERE NOT EXISTS (
       SELECT 1 FROM test_result t JOIN test_content c ON c.digest = t.case_digest
       WHERE t.logic_digest = l.logic_digest AND t.case_digest = l.case_digest AND t.limits = l.limits)`,
  );
  for (const { name, type, id } of lost)
    yield `${type}/${id} has locked the test case ${quoted(name)}, which is gone, or whose result is.`;
}
