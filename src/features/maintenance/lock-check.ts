import { ResourceRepository } from '../../core/artifacts/resource.repository.js';
import { columnOfRevisions } from '../../core/artifacts/revision-column.js';
import { referenceTo, type StoredResource } from '../../core/artifacts/stored-resource.js';
import { digestOfLock, parseLock } from '../../core/binding/locks/lock.js';
import { LockRepository } from '../../core/binding/locks/lock.repository.js';
import { LOCKS_MARKER } from '../../core/binding/locks/locks.js';
import type { Database } from '../../core/storage/database.js';
import { messageOf } from '../../fhir/errors.js';
import type { Settings } from '../../settings.js';
import { rowsOf } from './rows.js';
import type { Table } from './tables.js';

interface StoredLockRow {
  resource_key: number;
  digest: string;
  content: string;
}

async function faultOf(snapshot: Database, { digest, content }: StoredLockRow) {
  try {
    const { references } = parseLock(content);
    if (digestOfLock(references) !== digest) return 'does not match its digest.';
    const locked = [
      ...new Set(references.flatMap(({ source, artifact }) => [source, artifact ?? source])),
    ];
    const digests = await columnOfRevisions<string>(snapshot, 'revision', 'digest', locked);
    const lost = locked.find((revision, index) => revision.digest !== digests[index]);
    return (
      lost && `names ${referenceTo(lost)}, revision ${lost.revision}, which is gone or changed.`
    );
  } catch (error) {
    return `cannot be read. ${messageOf(error)}`;
  }
}

/** Holds each lock against its digest and the revisions that it names, and looks for releases without one. */
export async function* lockProblems(
  snapshot: Database,
  locks: Table | undefined,
  settings: Settings,
): AsyncGenerator<string> {
  if (locks === undefined) return;
  const resources = new ResourceRepository(snapshot);
  async function named(key: number): Promise<string> {
    const [release] = (await resources.byKeys([key])) as [StoredResource];
    return `${release.fhir} ${referenceTo(release)}`;
  }
  for await (const row of rowsOf<StoredLockRow>(snapshot.session, locks)) {
    const fault = await faultOf(snapshot, row);
    if (fault) yield `The lock of ${await named(row.resource_key)} ${fault}`;
  }
  // Earlier releases get their locks at the first start after an upgrade or a restore.
  const started = await snapshot.session.select('SELECT 1 FROM marker WHERE name = ?', [
    LOCKS_MARKER,
  ]);
  if (started.length === 0) return;
  for (const key of await new LockRepository(snapshot, settings).unlockedReleases())
    yield `${await named(key)} was released here, but has no lock.`;
}
