import { Injectable } from '@nestjs/common';
import { isTagOf, tagsIn } from '../../../core/artifacts/entity-tags.js';
import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import type { Revision } from '../../../core/artifacts/stored-resource.js';
import { RawJson, type Resource } from '../../../fhir/json.js';
import { isReleased } from '../../../versioning/status.js';
import { ComputedResources } from '../computed-resources.js';
import { ownOperationDefinition } from '../description/operation-definition.js';
import type { FhirResponse } from '../exchange.js';
import { demandKnownParameters } from '../query-string.js';
import { ResourcePresenter } from '../resource-presenter.js';
import { FhirInteraction, type Call } from '../route.js';
import { Router } from '../router.js';

function isKnownToCaller({ headers }: Call, revision: Revision): boolean {
  const held = headers['if-none-match'];
  if (held !== undefined) return tagsIn(held).some((tag) => isTagOf(tag, revision));
  // HTTP dates have whole seconds.
  return (
    Date.parse(headers['if-modified-since'] ?? '') >=
    Math.floor(Date.parse(revision.lastUpdated) / 1000) * 1000
  );
}

/** A comment makes no revision, so an answer that shows comments is never "not modified". */
function answer(call: Call, revision: Revision, body: Resource | RawJson): FhirResponse {
  const isCurrent = body instanceof RawJson && isKnownToCaller(call, revision);
  return isCurrent ? { status: 304, revision } : { body, revision };
}

@Injectable()
export class ReadInteractions {
  constructor(
    private readonly reader: ResourceReader,
    private readonly presenter: ResourcePresenter,
    private readonly computed: ComputedResources,
    router: Router,
  ) {
    computed.register('OperationDefinition', {
      read: (call) => ownOperationDefinition(call, router.operations),
    });
  }

  @FhirInteraction({
    forms: ['GET TYPE/ID'],
    permission: 'read',
    summary: 'Reads a resource. A draft comes with its comments, unless _comments=false.',
    interactions: ['read'],
  })
  async read(call: Call): Promise<FhirResponse> {
    demandKnownParameters(call.query, ['_comments'], 'A read');
    // A resource that is stored under the same id comes first.
    const own = await this.computed.of(call.type)?.read(call);
    if (own !== undefined && (await this.reader.find(call.caller, call)) === undefined)
      return { body: own };
    const stored = await this.reader.read(call.caller, call);
    return answer(call, stored, await this.presenter.bodyOf(call, stored, !isReleased(stored)));
  }

  @FhirInteraction({
    forms: ['GET TYPE/ID/_history/REVISION'],
    permission: 'read',
    summary: 'Reads one revision of a resource.',
    interactions: ['vread'],
  })
  async vread(call: Call): Promise<FhirResponse> {
    demandKnownParameters(call.query, [], 'A read of a revision');
    const revision = await this.reader.readRevision(call.caller, call, call.revision);
    return answer(call, revision, await this.presenter.bodyOf(call, revision));
  }
}
