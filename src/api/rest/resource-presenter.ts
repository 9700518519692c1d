import { Injectable } from '@nestjs/common';
import { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import type { Revision } from '../../core/artifacts/stored-resource.js';
import type { WriteResult } from '../../core/artifacts/writing/write-result.js';
import { isError } from '../../fhir/finding.js';
import { RawJson, type Resource } from '../../fhir/json.js';
import { parseStored } from '../../fhir/stored-json.js';
import { subsetOf } from '../../fhir/subset.js';
import type { FhirRequest, FhirResponse } from './exchange.js';
import { InlineComments } from './inline-comments.js';
import { booleanValue, subsetAskedFor } from './query-string.js';

export function subsetted(
  { fhir, query }: FhirRequest,
  body: Resource | RawJson,
): Resource | RawJson {
  const subset = subsetAskedFor(query);
  return subset === undefined
    ? body
    : subsetOf(body instanceof RawJson ? parseStored(body.bytes) : body, fhir, subset);
}

/** Makes the answer that is one stored resource. */
@Injectable()
export class ResourcePresenter {
  constructor(
    private readonly bodies: ResourceBodies,
    private readonly comments: InlineComments,
  ) {}

  /** The stored bytes, unless the request asks for comments or a subset. */
  async bodyOf(
    request: FhirRequest,
    revision: Revision,
    commentsByDefault = false,
  ): Promise<Resource | RawJson> {
    const withComments = booleanValue(request.query, '_comments') ?? commentsByDefault;
    const commented = withComments
      ? await this.comments.shownInResource(request.caller, revision)
      : undefined;
    return subsetted(request, commented ?? new RawJson(await this.bodies.bytesOf(revision)));
  }

  async written({ stored, outcome, findings }: WriteResult): Promise<FhirResponse> {
    const body = new RawJson(await this.bodies.bytesOf(stored));
    // An error would tell a client that the write had failed.
    const notes = findings.map((finding) =>
      isError(finding) ? { ...finding, severity: 'warning' as const } : finding,
    );
    return { status: outcome === 'created' ? 201 : 200, body, revision: stored, findings: notes };
  }
}
