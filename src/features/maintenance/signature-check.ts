import { ResourceRepository } from '../../core/artifacts/resource.repository.js';
import { referenceTo, type StoredResource } from '../../core/artifacts/stored-resource.js';
import type { Database } from '../../core/storage/database.js';
import { messageOf } from '../../fhir/errors.js';
import { isGenuine, openSignature, publicKeyOf } from '../signatures/index.js';
import { rowsOf } from './rows.js';
import type { Table } from './tables.js';

interface StoredSignature {
  resource_key: number;
  digest: string;
  signed_here: boolean | number;
  jws: string;
  disclosure: string | null;
}

async function faultOf({ session }: Database, row: StoredSignature): Promise<string | undefined> {
  const { keyId, statement } = await openSignature(row);
  const revisions = await session.select(
    'SELECT 1 FROM revision WHERE resource_key = ? AND digest = ?',
    [row.resource_key, row.digest],
  );
  if (statement.kind !== 'release' || statement.digest !== row.digest || revisions.length === 0)
    return 'It is about other content.';
  if (!row.signed_here) return undefined;

  const [key] = await session.select<{ x: string }>(
    'SELECT public_key AS x FROM signing_key WHERE id = ?',
    [keyId],
  );
  if (key === undefined) return `Its key, ${keyId}, is not among the public keys.`;
  if (!(await isGenuine(row.jws, publicKeyOf(key.x)))) return 'It does not match what it says.';
  // The check of the locks reports one that is gone.
  const others = await session.select(
    'SELECT 1 FROM release_lock WHERE resource_key = ? AND digest <> ?',
    [row.resource_key, statement.lockDigest],
  );
  return others.length > 0 ? 'It is about another lock.' : undefined;
}

/** Holds each signature against its revision, and those made here against their key and lock too. */
export async function* signatureProblems(
  snapshot: Database,
  signatures: Table | undefined,
): AsyncGenerator<string> {
  if (signatures === undefined) return;
  for await (const row of rowsOf<StoredSignature>(snapshot.session, signatures)) {
    const fault = await faultOf(snapshot, row).catch(messageOf);
    if (fault === undefined) continue;
    const [release] = (await new ResourceRepository(snapshot).byKeys([row.resource_key])) as [
      StoredResource,
    ];
    yield `The signature of ${release.fhir} ${referenceTo(release)} is damaged. ${fault}`;
  }
}
