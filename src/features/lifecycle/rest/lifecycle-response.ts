import { bundle, BundleEntries, responseAbout } from '../../../api/rest/bundles.js';
import { warningHeader, type FhirRequest, type FhirResponse } from '../../../api/rest/exchange.js';
import { operationOutcome } from '../../../fhir/outcome.js';
import { warningFinding, type LifecycleResult } from '../lifecycle-result.js';

/** The answer of a step of the lifecycle. Its warnings are in the first entry, and in a header. */
export async function lifecycleResponse(
  entries: BundleEntries,
  request: FhirRequest,
  status: number,
  { artifacts, warnings, changeSet }: LifecycleResult,
): Promise<FhirResponse> {
  const findings = warnings.map(warningFinding);
  const entry = (await entries.of(request, artifacts)).map((item, index) => ({
    ...item,
    response: {
      ...responseAbout(status, artifacts[index]),
      outcome: index === 0 && findings.length > 0 ? operationOutcome(findings) : undefined,
    },
  }));
  return {
    body: bundle('transaction-response', entry),
    headers: {
      ...warningHeader(warnings),
      ...(changeSet && { 'canonry-change-set': String(changeSet) }),
    },
  };
}
