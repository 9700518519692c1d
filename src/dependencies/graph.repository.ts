import { Injectable } from '@nestjs/common';
import { visibilityCondition, type Caller } from '../access/permissions.js';
import { asStored, RESOURCE_COLUMNS } from '../artifacts/resource.repository.js';
import { columnOfRevisions } from '../artifacts/revision-column.js';
import type { Revision, StoredResource } from '../artifacts/stored-resource.js';
import type { FhirRelease } from '../fhir/release.js';
import { Database } from '../storage/database.js';
import { chunksOf, placeholders } from '../storage/session.js';
import type { Edge } from './edge.js';
import type { Manifest } from './pins.js';

/** What the graph knows of one revision. */
export interface GraphNode extends Manifest {
  edges: Edge[];
  isCollection: boolean;
}

/** Whether a resource points at a name, or goes by it. */
export type NameRole = 'points-at' | 'is-named';

const LEAF: GraphNode = { edges: [], layers: [], isCollection: false };

/** Nodes are kept for every revision, so that a walk's edges belong to the bodies that it packs. */
@Injectable()
export class GraphRepository {
  constructor(private readonly database: Database) {}

  async addNode({ key, revision }: Revision, node: GraphNode): Promise<void> {
    if (node.edges.length === 0 && !node.isCollection) return;
    await this.database.transaction.insertMany(
      'graph_node',
      ['resource_key', 'revision', 'node'],
      [[key, revision, JSON.stringify(node)]],
    );
  }

  async addNames({ key }: Revision, names: Record<NameRole, Set<string>>): Promise<void> {
    const rows = Object.entries(names).flatMap(([role, all]) =>
      [...all].map((name) => [key, role, name]),
    );
    await this.database.transaction.insertMany(
      'graph_name',
      ['resource_key', 'role', 'name'],
      rows,
    );
  }

  async removeNames({ key }: Revision): Promise<void> {
    await this.database.transaction.run('DELETE FROM graph_name WHERE resource_key = ?', [key]);
  }

  async clear(): Promise<void> {
    for (const table of ['graph_node', 'graph_name'])
      await this.database.transaction.run(`DELETE FROM ${table}`);
  }

  /** In the order asked for. */
  async nodesOf(revisions: readonly Revision[]): Promise<GraphNode[]> {
    const nodes = await columnOfRevisions<string>(this.database, 'graph_node', 'node', revisions);
    return nodes.map((node) => (node === undefined ? LEAF : (JSON.parse(node) as GraphNode)));
  }

  /** What the caller may see under each name, in an order that does not tell when it was stored. */
  async byNames(
    caller: Caller,
    fhir: FhirRelease,
    role: NameRole,
    names: Iterable<string>,
  ): Promise<(StoredResource & { indexedAs: string })[]> {
    const found = [];
    for (const chunk of chunksOf([...new Set(names)])) {
      const rows = await this.database.session.select<StoredResource & { indexedAs: string }>(
        `SELECT ${RESOURCE_COLUMNS}, n.name AS "indexedAs" FROM graph_name n CROSS JOIN resource r
         WHERE r.key = n.resource_key AND n.role = ? AND n.name IN (${placeholders(chunk)})
           AND r.fhir = ? AND ${visibilityCondition(caller, 'r.status')}
         ORDER BY r.type, COALESCE(r.url, r.id), r.rank DESC`,
        [role, ...chunk, fhir],
      );
      for (const row of rows) found.push(asStored(row));
    }
    return found;
  }
}
