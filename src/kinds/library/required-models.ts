import { Injectable } from '@nestjs/common';
import { maySee, type Caller } from '../../access/permissions.js';
import type { StoredResource } from '../../artifacts/stored-resource.js';
import type { Edge } from '../../dependencies/edge.js';
import { GraphRepository } from '../../dependencies/graph.repository.js';
import { Models, type ModelCatalog, type ModelHolders } from '../../dependencies/models.js';
import { NotFound } from '../../fhir/errors.js';
import type { Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import { formatCanonical, parseCanonical, type Canonical } from '../../versioning/canonical.js';
import { LibraryKind } from './library.kind.js';
import { ModelInfoRepository, type HeldModel } from './model-info.repository.js';
import { ModelInfos } from './model-infos.js';

const pathOf = (position: number) => `Library.content[${position}].data`;

/** Puts a ModelInfo's `requiredModelInfo` into the dependency graph. */
@Injectable()
export class RequiredModels implements ModelCatalog {
  constructor(
    private readonly kind: LibraryKind,
    private readonly repository: ModelInfoRepository,
    private readonly infos: ModelInfos,
    private readonly graph: GraphRepository,
    models: Models,
  ) {
    models.catalog = this;
  }

  edgesOf(resource: Resource): Edge[] {
    return this.kind.modelsIn(resource).models.flatMap(({ position, required }) =>
      required.map(({ name, version }) => ({
        path: pathOf(position),
        target: formatCanonical(name, version),
        form: 'model',
        relation: 'depends-on',
        followed: true,
        owned: false,
      })),
    );
  }

  /** Read from the graph, which spares parsing the document. */
  async by({
    library,
    position,
  }: HeldModel): Promise<{ name: string; version: string | undefined }[]> {
    const [node] = await this.graph.nodesOf([library]);
    return (node?.edges ?? [])
      .filter(({ form, path }) => form === 'model' && path === pathOf(position))
      .map(({ target }) => parseCanonical(target))
      .map(({ url, version }) => ({ name: url, version }));
  }

  async holdersOf(
    caller: Caller,
    fhir: FhirRelease,
    { url: name, version }: Canonical,
  ): Promise<ModelHolders> {
    const held = (await this.repository.named(fhir, name)).filter(({ library }) =>
      maySee(caller, library),
    );
    const others = held.map(({ library }) => library);
    if (held.length === 0) return { matching: [], others };
    try {
      const best = await this.infos.find(caller, fhir, { name, version });
      const equals = held.filter(
        (model) => version === undefined || model.version === best.version,
      );
      return { matching: [best, ...equals].map(({ library }) => library), others };
    } catch (error) {
      if (error instanceof NotFound) return { matching: [], others };
      throw error;
    }
  }

  async namesIn(resources: readonly StoredResource[]): Promise<string[]> {
    const held = await this.repository.heldBy(resources.filter(({ type }) => type === 'Library'));
    return held.flatMap((model) => model?.name ?? []);
  }
}
