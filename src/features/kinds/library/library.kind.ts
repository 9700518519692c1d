import { Injectable } from '@nestjs/common';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import {
  WriteHooks,
  type WriteHook,
  type Written,
} from '../../../core/artifacts/writing/write-hooks.js';
import { AttachmentReaders } from '../../../core/binding/graph/attachment-readers.js';
import { Inspectors, type Inspector } from '../../../core/validation/inspectors.js';
import type { Finding } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import { Settings } from '../../../settings.js';
import { KindComparisons } from '../../comparison/index.js';
import { SourceFormats, SourcePairings } from '../../packaging/index.js';
import { withoutCompilerOutput } from './cql/compiled-library.js';
import { registerLibraryFiles } from './files/library-files.js';
import { LIBRARY_COMPARISON } from './library-comparison.js';
import { referencesIn } from './library-references.js';
import { modelAttachmentsOf } from './models/model-attachments.js';
import { ModelInfoRepository } from './models/model-info.repository.js';

/** What is special about a Library on its way in. */
@Injectable()
export class LibraryKind implements WriteHook, Inspector {
  // A document can be megabytes, and one write asks about it twice.
  private readonly read = new WeakMap<object, ReturnType<typeof modelAttachmentsOf>>();

  constructor(
    private readonly models: ModelInfoRepository,
    private readonly settings: Settings,
    hooks: WriteHooks,
    formats: SourceFormats,
    pairings: SourcePairings,
    inspectors: Inspectors,
    attachments: AttachmentReaders,
    comparisons: KindComparisons,
  ) {
    hooks.register(this, 'kind');
    inspectors.register(this, 'kind');
    attachments.register((resource) => referencesIn(resource, this.modelsIn(resource).models));
    registerLibraryFiles(formats, pairings, settings.maxDepth);
    comparisons.register('Library', LIBRARY_COMPARISON);
  }

  check(resource: Resource): Finding[] {
    return this.inspect(resource).map((finding) => ({ ...finding, severity: 'warning' }));
  }

  inspect(resource: Resource): Finding[] {
    return this.modelsIn(resource).findings;
  }

  authoredPart(resource: Resource): Resource {
    return resource.resourceType === 'Library' ? withoutCompilerOutput(resource) : resource;
  }

  async written({ stored, previous, resource }: Written): Promise<void> {
    if (previous !== undefined) await this.deleted(stored);
    await this.models.add(stored, this.modelsIn(resource).models);
  }

  async deleted(stored: StoredResource): Promise<void> {
    if (stored.type === 'Library') await this.models.remove(stored);
  }

  private modelsIn(resource: Resource): ReturnType<typeof modelAttachmentsOf> {
    const { resourceType, content } = resource;
    if (resourceType !== 'Library' || !Array.isArray(content)) return { models: [], findings: [] };
    const result = this.read.get(content) ?? modelAttachmentsOf(resource, this.settings.maxDepth);
    this.read.set(content, result);
    return result;
  }
}
