import type { AuditEntry, ChainReport } from '../../contract/administration.js';
import { sha256 } from '../../fhir/digest.js';

/** In the order in which they are hashed and exported. Hashes are stored, so this must never change. */
export const AUDIT_FIELDS = [
  'sequence',
  'at',
  'user',
  'action',
  'fhir',
  'type',
  'id',
  'url',
  'version',
  'revision',
  'digest',
  'detail',
] as const;

export interface ChainHead {
  sequence: number;
  hash: string;
}

export const EMPTY_CHAIN: ChainHead = { sequence: 0, hash: '' };

export const hashOfEntry = (previousHash: string, entry: Omit<AuditEntry, 'hash'>): string =>
  sha256(JSON.stringify([previousHash, ...AUDIT_FIELDS.map((field) => entry[field])]));

/** `head` is where the log had got to by its own record, which shows entries cut off its end. */
export async function verifyChain(
  oldestFirst: AsyncIterable<AuditEntry>,
  head: ChainHead,
): Promise<ChainReport> {
  let last = EMPTY_CHAIN;
  const broken = (problem: string): ChainReport => ({
    intact: false,
    entries: last.sequence,
    head: last.hash,
    problem,
  });
  for await (const entry of oldestFirst) {
    if (entry.sequence !== last.sequence + 1)
      return broken(`Audit entry ${last.sequence + 1} is missing.`);
    if (
      entry.hash !== hashOfEntry(last.hash, entry) ||
      (entry.sequence === head.sequence && entry.hash !== head.hash)
    ) {
      return broken(`Audit entry ${entry.sequence} was changed.`);
    }
    last = entry;
  }
  if (last.sequence < head.sequence) return broken(`Audit entry ${last.sequence + 1} is missing.`);
  return { intact: true, entries: last.sequence, head: last.hash };
}
