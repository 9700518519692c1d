import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Bodies } from '../artifacts/bodies.js';
import { ResourceRepository } from '../artifacts/resource.repository.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { WriteHooks, type WriteHook, type Written } from '../artifacts/write-hooks.js';
import type { Resource } from '../fhir/json.js';
import { Database } from '../storage/database.js';
import { Markers } from '../storage/markers.js';
import { edgesOf } from './edges.js';
import { GraphRepository } from './graph.repository.js';
import { Models } from './models.js';
import { isCollection, manifestOf } from './pins.js';
import { lastNameIn } from './targets.js';

/** Raise it when what is indexed changes. The next start then indexes everything again. */
const INDEX_FORMAT = '1';

/** The cache key that every write outdates, since any write can change what a bare url means. */
export const WHOLE_GRAPH = 'graph';

const namesIn = (texts: readonly (string | null)[]): Set<string> =>
  new Set(texts.map((text) => lastNameIn(text ?? '')).filter((name) => name !== ''));

/** Keeps the edges in step with every write. They are kept as written, and resolved when asked. */
@Injectable()
export class GraphIndex implements WriteHook, OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly graph: GraphRepository,
    private readonly resources: ResourceRepository,
    private readonly bodies: Bodies,
    private readonly models: Models,
    private readonly markers: Markers,
    hooks: WriteHooks,
  ) {
    hooks.register(this);
  }

  async onModuleInit(): Promise<void> {
    await this.markers.once('graph-index', INDEX_FORMAT, async () => {
      await this.graph.clear();
      for await (const stored of this.resources.all())
        await this.add(stored, await this.bodies.resourceOf(stored));
    });
  }

  async written({ stored, previous, resource }: Written): Promise<void> {
    if (previous !== undefined) await this.graph.removeNames(stored);
    await this.add(stored, resource);
  }

  async deleted(stored: StoredResource): Promise<void> {
    this.database.transaction.changed.add(WHOLE_GRAPH);
    await this.graph.removeNames(stored);
  }

  private async add(stored: StoredResource, resource: Resource): Promise<void> {
    this.database.transaction.changed.add(WHOLE_GRAPH);
    const edges = [
      ...edgesOf(resource, stored.fhir),
      ...(this.models.catalog?.edgesOf(resource) ?? []),
    ];
    await this.graph.addNode(stored, {
      edges,
      ...manifestOf(resource),
      isCollection: isCollection(resource),
    });
    await this.graph.addNames(stored, {
      'points-at': namesIn(edges.map(({ target }) => target)),
      'is-named': namesIn(stored.status === null ? [] : [stored.url ?? stored.id, stored.name]),
    });
  }
}
