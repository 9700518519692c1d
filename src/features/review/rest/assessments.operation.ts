import { Injectable } from '@nestjs/common';
import { bundle, pageLinks } from '../../../api/rest/bundles.js';
import { ComputedResources } from '../../../api/rest/computed-resources.js';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { demandKnownParameters, singleValue } from '../../../api/rest/query-string.js';
import type { Call } from '../../../api/rest/route.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { NotSupported } from '../../../fhir/errors.js';
import { asString } from '../../../fhir/json.js';
import { Assessments } from '../assessments.js';

async function assessmentsOf(
  call: Call,
  artifact: StoredResource | undefined,
  service: Assessments,
): Promise<FhirResponse> {
  if (call.fhir !== 'r5')
    throw new NotSupported(
      'Only FHIR R5 has ArtifactAssessment. Use $comments and $review-status.',
    );
  const found = artifact === undefined ? [] : await service.of(call.caller, artifact);
  const entries = found.map((resource) => ({
    fullUrl: `${call.base}/ArtifactAssessment/${asString(resource.id) ?? ''}`,
    resource,
    search: { mode: 'match' },
  }));
  return {
    body: bundle('searchset', entries, {
      total: entries.length,
      link: pageLinks(call, call.query, undefined),
    }),
  };
}

const ASSESSMENTS = declareOperation({
  name: 'assessments',
  description: "In R5, gives an artifact's comments and approvals as ArtifactAssessment.",
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  parameters: {},
  returns: 'Bundle',
});

@Injectable()
export class AssessmentsOperation {
  constructor(
    private readonly assessments: Assessments,
    computed: ComputedResources,
  ) {
    computed.register('ArtifactAssessment', {
      read: ({ caller, id }) => assessments.byId(caller, id),
      search: (call) => this.searchByArtifact(call),
    });
  }

  @FhirOperation(ASSESSMENTS)
  async run(call: CallTo<typeof ASSESSMENTS>): Promise<FhirResponse> {
    return assessmentsOf(call, await call.target(), this.assessments);
  }

  private async searchByArtifact(call: Call): Promise<FhirResponse | undefined> {
    const name = singleValue(call.query, 'artifact');
    if (name === undefined) return undefined;
    demandKnownParameters(call.query, ['artifact'], 'A search by artifact');
    return assessmentsOf(
      call,
      await this.assessments.findArtifact(call.caller, name),
      this.assessments,
    );
  }
}
