import type { ArtifactSummary } from '../api/artifact';
import { request, withFragment } from '../api/graphql';
import { kindOf } from '../kinds';
import { DIFFERENCE } from './field-changes';

const referenceTo = ({ resourceType, id }: ArtifactSummary): string => `${resourceType}/${id}`;

/** All that a reviewer compares: the fields, and what the artifact's kind adds to them. */
export async function loadComparison(artifact: ArtifactSummary, previous: ArtifactSummary | null) {
  const kindReview = (await kindOf(artifact.resourceType)?.loadReview?.())?.default;
  const [contentDiff, difference] = await Promise.all([
    kindReview?.loadContentDiff?.(artifact, previous),
    previous &&
      request(withFragment(DIFFERENCE, kindReview?.differenceFields), {
        fhir: artifact.fhir,
        source: referenceTo(previous),
        target: referenceTo(artifact),
      }),
  ]);
  return { kindReview, contentDiff, difference: difference?.artifactDiff };
}

export type Comparison = Awaited<ReturnType<typeof loadComparison>>;
