import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import type { Revision } from '../../../core/artifacts/stored-resource.js';
import { Assessments } from '../../../features/review/assessments.js';
import { RawJson, type Resource } from '../../../fhir/json.js';
import { isReleased } from '../../../versioning/status.js';
import { ownOperationDefinition } from '../description/operation-definition.js';
import type { FhirResponse } from '../exchange.js';
import { demandKnownParameters } from '../query-string.js';
import { ResourcePresenter } from '../resource-presenter.js';
import { defineRoute, type Call } from '../route.js';
import { Router } from '../router.js';

function isKnownToCaller({ headers }: Call, { revision, lastUpdated }: Revision): boolean {
  const tags = headers['if-none-match']
    ?.split(',')
    .map((tag) => tag.trim().replace(/^(W\/)?"(.*)"$/, '$2'));
  if (tags !== undefined) return tags.includes('*') || tags.includes(String(revision));
  // HTTP dates have whole seconds.
  return (
    Date.parse(headers['if-modified-since'] ?? '') >=
    Math.floor(Date.parse(lastUpdated) / 1000) * 1000
  );
}

/** A comment makes no revision, so an answer that shows comments is never "not modified". */
function answer(call: Call, revision: Revision, body: Resource | RawJson): FhirResponse {
  const isCurrent = body instanceof RawJson && isKnownToCaller(call, revision);
  return isCurrent ? { status: 304, revision } : { body, revision };
}

export const read = defineRoute({
  forms: ['GET TYPE/ID'],
  permission: 'read',
  summary: 'Reads a resource. A draft comes with its comments, unless _comments=false.',
  interactions: ['read'],
  uses: {
    reader: ResourceReader,
    presenter: ResourcePresenter,
    router: Router,
    assessments: Assessments,
  },
  async handle(call, { reader, presenter, router, assessments }) {
    demandKnownParameters(call.query, ['_comments'], 'A read');
    // These are made when asked for. One that is stored under the same id comes first.
    const own =
      call.type === 'ArtifactAssessment'
        ? await assessments.byId(call.caller, call.id)
        : ownOperationDefinition(call, router.operations);
    if (own !== undefined && (await reader.find(call.caller, call)) === undefined)
      return { body: own };
    const stored = await reader.read(call.caller, call);
    return answer(call, stored, await presenter.bodyOf(call, stored, !isReleased(stored)));
  },
});

export const vread = defineRoute({
  forms: ['GET TYPE/ID/_history/REVISION'],
  permission: 'read',
  summary: 'Reads one revision of a resource.',
  interactions: ['vread'],
  uses: { reader: ResourceReader, presenter: ResourcePresenter },
  async handle(call, { reader, presenter }) {
    demandKnownParameters(call.query, [], 'A read of a revision');
    const revision = await reader.readRevision(call.caller, call, call.revision);
    return answer(call, revision, await presenter.bodyOf(call, revision));
  },
});
