import { Injectable, type OnModuleInit } from '@nestjs/common';
import { asString, type Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { isReleased } from '../../../versioning/status.js';
import { ResourceBodies } from '../../artifacts/resource-bodies.js';
import { ResourceRepository } from '../../artifacts/resource.repository.js';
import type { StoredResource } from '../../artifacts/stored-resource.js';
import { WriteHooks, type WriteHook, type Written } from '../../artifacts/writing/write-hooks.js';
import { Database } from '../../storage/database.js';
import { Markers } from '../../storage/markers.js';
import { ImportedPackageRepository } from '../imported-packages/imported-package.repository.js';
import { manifestOf } from '../manifests/pins.js';
import { AttachmentReaders, type Offer } from './attachment-readers.js';
import { edgesOf } from './edges.js';
import { GraphRepository, WHOLE_GRAPH, type GraphNode, type NameRole } from './graph.repository.js';
import { indexNamesOf, lastNameIn } from './targets.js';

/** Raise it when what is indexed changes. The next start then indexes everything again. */
const INDEX_FORMAT = '2';

const namesAs = (role: NameRole, texts: readonly (string | null | undefined)[]) =>
  [...new Set(texts.map((text) => lastNameIn(text ?? '')))]
    .filter((name) => name !== '')
    .map((name) => ({ role, name }));

/** Keeps the edges in step with every write. They are kept as written, and resolved when asked. */
@Injectable()
export class GraphIndex implements WriteHook, OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly graph: GraphRepository,
    private readonly resources: ResourceRepository,
    private readonly bodies: ResourceBodies,
    private readonly attachments: AttachmentReaders,
    private readonly packages: ImportedPackageRepository,
    private readonly markers: Markers,
    hooks: WriteHooks,
  ) {
    hooks.register(this, 'core');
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
    // Another resource may come to have a deleted draft's key.
    if (!isReleased(stored)) await this.packages.forget(stored);
  }

  /** What the graph would know of a resource, stored or not. */
  read(resource: Resource, fhir: FhirRelease): { node: GraphNode; offers: Offer[] } {
    const extensions = new Set<string>();
    const edges = edgesOf(resource, fhir, extensions);
    const { edges: inAttachments, offers } = this.attachments.read(resource);
    return {
      node: {
        edges: [...edges, ...inAttachments],
        extensions: [...extensions],
        ...manifestOf(resource),
      },
      offers,
    };
  }

  private async add(stored: StoredResource, resource: Resource): Promise<void> {
    this.database.transaction.changed.add(WHOLE_GRAPH);
    const { node, offers } = this.read(resource, stored.fhir);
    const packageId = stored.type === 'ImplementationGuide' ? asString(resource.packageId) : null;
    await this.graph.addNode(stored, node);
    await this.graph.addNames(stored, [
      ...namesAs('points-at', node.edges.flatMap(indexNamesOf)),
      ...namesAs('is-named', stored.status === null ? [] : [stored.url ?? stored.id, stored.name]),
      ...namesAs('is-guide-of', [packageId]),
      ...offers.map((offer) => ({ role: 'offers' as const, name: lastNameIn(offer.name), offer })),
    ]);
  }
}
