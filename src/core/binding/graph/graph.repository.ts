import { Injectable } from '@nestjs/common';
import type { FhirRelease } from '../../../fhir/release.js';
import { effortToReadRecords } from '../../../fhir/stored-json.js';
import { spendEffort } from '../../../fhir/work/request-scope.js';
import { visibilityCondition, type Caller } from '../../access/permissions.js';
import { asStored, RESOURCE_COLUMNS } from '../../artifacts/resource.repository.js';
import { piecedColumnOfRevisions } from '../../artifacts/revision-column.js';
import type { Revision, StoredResource } from '../../artifacts/stored-resource.js';
import { Database } from '../../storage/database.js';
import { storePieces } from '../../storage/pieces.js';
import { chunksOf, placeholders } from '../../storage/session.js';
import type { Manifest } from '../manifests/pins.js';
import type { Offer } from './attachment-readers.js';
import type { Edge } from './edge.js';
import { GraphNameEntity, GraphNodeEntity } from './graph.entities.js';

/** The cache key that every write outdates, since any write can change what a bare url means. */
export const WHOLE_GRAPH = 'graph';

/** What the graph knows of one revision. */
export interface GraphNode extends Manifest {
  edges: Edge[];
  /** The urls of the extensions that it uses, which only validation looks up. */
  extensions: string[];
}

/** Whether a resource points at a name, goes by it, offers CQL under it, or is that package's guide. */
export type NameRole = 'points-at' | 'is-named' | 'offers' | 'is-guide-of';

export interface IndexedName {
  role: NameRole;
  name: string;
  offer?: Offer;
}

export type NamedResource = StoredResource & { indexedAs: string; offer?: Offer | undefined };

const LEAF: GraphNode = { edges: [], extensions: [], layers: [] };

/** Nodes are kept for every revision, so that a walk's edges belong to the bodies that it packs. */
@Injectable()
export class GraphRepository {
  constructor(private readonly database: Database) {}

  async addNode({ key, revision }: Revision, node: GraphNode): Promise<void> {
    if (node.edges.length + node.extensions.length + node.layers.length === 0) return;
    const [{ transaction }, text] = [this.database, JSON.stringify(node)];
    const pieces = await storePieces(transaction, Buffer.from(text));
    await transaction.insertAll(GraphNodeEntity, [
      { resourceKey: key, revision, node: pieces === null ? text : '', pieces },
    ]);
  }

  async addNames({ key }: Revision, names: readonly IndexedName[]): Promise<void> {
    await this.database.transaction.insertAll(
      GraphNameEntity,
      names.map(({ role, name, offer }) => ({
        resourceKey: key,
        role,
        name,
        detail: offer ? JSON.stringify(offer) : null,
      })),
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
    const nodes = await piecedColumnOfRevisions<string>(
      this.database,
      'graph_node',
      'node',
      revisions,
    );
    spendEffort(effortToReadRecords(nodes));
    return nodes.map((node) => {
      if (node === null) throw new Error('A piece of the dependency index is missing');
      return node === undefined ? LEAF : (JSON.parse(node.toString()) as GraphNode);
    });
  }

  /** The names of the CQL libraries and models that the resources hold. */
  async namesOfferedBy(resources: readonly Revision[]): Promise<string[]> {
    const names: string[] = [];
    for (const chunk of chunksOf(resources.map(({ key }) => key))) {
      const rows = await this.database.session.select<{ name: string }>(
        `SELECT name FROM graph_name WHERE resource_key IN (${placeholders(chunk)}) AND detail IS NOT NULL`,
        chunk,
      );
      for (const { name } of rows) names.push(name);
    }
    return names;
  }

  /** What the caller may see under each name, in an order that does not tell when it was stored. */
  async byNames(
    caller: Caller,
    fhir: FhirRelease,
    roles: readonly NameRole[],
    names: Iterable<string>,
  ): Promise<NamedResource[]> {
    const found: NamedResource[] = [];
    for (const chunk of chunksOf([...new Set(names)])) {
      const rows = await this.database.session.select<NamedResource & { detail: string | null }>(
        `SELECT ${RESOURCE_COLUMNS}, n.name AS "indexedAs", n.detail FROM graph_name n CROSS JOIN resource r
         WHERE r.key = n.resource_key AND n.role IN (${placeholders(roles)}) AND n.name IN (${placeholders(chunk)})
           AND r.fhir = ? AND ${visibilityCondition(caller, 'r.status')}
         ORDER BY r.type, COALESCE(r.url, r.id), r.rank DESC, n.detail`,
        [...roles, ...chunk, fhir],
      );
      for (const { detail, ...row } of rows)
        found.push({ ...asStored(row), offer: detail ? (JSON.parse(detail) as Offer) : undefined });
    }
    return found;
  }
}
