import { bundle, pageLinks } from '../../../api/rest/bundles.js';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { defineOperation } from '../../../api/rest/operation.js';
import type { Call } from '../../../api/rest/route.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { NotSupported } from '../../../fhir/errors.js';
import { asString } from '../../../fhir/json.js';
import { Assessments } from '../assessments.js';

export async function assessmentsOf(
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

export const assessments = defineOperation({
  name: 'assessments',
  description: "In R5, gives an artifact's comments and approvals as ArtifactAssessment.",
  permission: 'read',
  changesState: false,
  levels: ['instance'],
  parameters: {},
  returns: 'Bundle',
  uses: { service: Assessments },
  run: async (call, { service }) => assessmentsOf(call, await call.target(), service),
});
