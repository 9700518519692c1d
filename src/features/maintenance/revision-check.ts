import { ResourceRepository } from '../../core/artifacts/resource.repository.js';
import { RevisionRepository } from '../../core/artifacts/revision.repository.js';
import { referenceTo, type StoredResource } from '../../core/artifacts/stored-resource.js';
import { metadataOf } from '../../core/artifacts/writing/artifact-metadata.js';
import type { Database } from '../../core/storage/database.js';
import { digestOf } from '../../fhir/digest.js';
import { messageOf } from '../../fhir/errors.js';
import { asObject } from '../../fhir/json.js';
import { parseStored } from '../../fhir/stored-json.js';
import type { Settings } from '../../settings.js';
import { ROWS_AT_A_TIME, rowsOf } from './rows.js';
import type { Table } from './tables.js';

interface RevisionRow {
  resource_key: number;
  revision: number;
  change: string;
  status: string | null;
  digest: string;
  size: number;
  last_updated: string;
  body: Buffer | null;
  /** Earlier formats lack it. */
  pieces?: string | null;
}

/** By name: what is recorded, and what it should equal. */
type Pairs = Record<string, [unknown, unknown]>;

const LABELS = ['url', 'version', 'status', 'name', 'title', 'publisher', 'date'] as const;

// A column holds half a surrogate pair as the replacement character.
const asColumn = (text: string | null): string | null => text && Buffer.from(text).toString();

async function pairsOf(row: RevisionRow, owner: StoredResource, settings: Settings) {
  const isCurrent = owner.revision === row.revision;
  const pairs: Pairs = {
    size: [row.size, row.body?.length ?? 0],
    deletion: [row.change === 'delete', row.body === null],
    ...(isCurrent && {
      'current digest': [owner.digest, row.digest],
      'current size': [owner.size, row.size],
      'current time': [owner.lastUpdated, row.last_updated],
      'current deletion': [owner.deleted, row.body === null],
    }),
  };
  if (row.body === null) return pairs;

  const resource = parseStored(row.body);
  const meta = asObject(resource.meta);
  const { metadata } = await metadataOf(resource, owner.fhir, settings.fhirPathBudget());
  for (const label of isCurrent ? LABELS : [])
    pairs[`current ${label}`] = [owner[label], asColumn(metadata[label])];
  return {
    ...pairs,
    digest: [row.digest, digestOf(resource)],
    type: [owner.type, resource.resourceType],
    id: [owner.id, resource.id],
    number: [String(row.revision), meta?.versionId],
    time: [row.last_updated, meta?.lastUpdated],
    status: [row.status, metadata.status],
  } satisfies Pairs;
}

async function withWholeBody(snapshot: Database, row: RevisionRow, owner: StoredResource) {
  if (!row.pieces) return row;
  const revision = { ...owner, revision: row.revision, size: row.size };
  const [body = null] = await new RevisionRepository(snapshot).bodiesOf([revision]);
  return { ...row, body };
}

async function problemOf(
  snapshot: Database,
  row: RevisionRow,
  owner: StoredResource,
  settings: Settings,
) {
  try {
    const whole = await withWholeBody(snapshot, row, owner);
    const differing = Object.entries(await pairsOf(whole, owner, settings))
      .filter(([, [recorded, actual]]) => recorded !== actual)
      .map(([name]) => name);
    return differing.length > 0 && `its body does not match its ${differing.join(', ')}.`;
  } catch (error) {
    return `its body cannot be read. ${messageOf(error)}`;
  }
}

/** Holds every stored body against its digest, and against the rows that describe it. */
export async function* revisionProblems(
  snapshot: Database,
  revisions: Table,
  settings: Settings,
): AsyncGenerator<string> {
  const resources = new ResourceRepository(snapshot);
  let owners = new Map<number, StoredResource>();
  for await (const row of rowsOf<RevisionRow>(snapshot.session, revisions)) {
    if (!owners.has(row.resource_key)) {
      // Resources are mostly met in the order of their keys, so the next few come along.
      const keys = Array.from({ length: ROWS_AT_A_TIME / 20 }, (_, at) => row.resource_key + at);
      owners = new Map((await resources.byKeys(keys)).map((owner) => [owner.key, owner]));
    }
    const owner = owners.get(row.resource_key);
    if (owner === undefined) {
      yield `The resource with the key ${row.resource_key} is missing.`;
      continue;
    }
    const problem = await problemOf(snapshot, row, owner, settings);
    if (problem) yield `${owner.fhir} ${referenceTo(owner)}, revision ${row.revision}: ${problem}`;
  }
}
