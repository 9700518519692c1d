import type { ArtifactSummary } from '../api/artifact';
import { request, withFragment } from '../api/graphql';
import { kindOf } from '../kinds';
import { DIFFERENCE } from './field-changes';

const referenceTo = ({ resourceType, id }: ArtifactSummary): string => `${resourceType}/${id}`;

const kindReviewOf = async ({ resourceType }: ArtifactSummary) =>
  (await kindOf(resourceType)?.loadReview?.())?.default;

/** What the artifact's kind adds to the changed fields, such as its CQL. */
export async function loadKindComparison(
  artifact: ArtifactSummary,
  previous: ArtifactSummary | null,
) {
  const kindReview = await kindReviewOf(artifact);
  return { kindReview, contentDiff: await kindReview?.loadContentDiff?.(artifact, previous) };
}

/** All that a reviewer compares: the fields, and what the artifact's kind adds to them. */
export async function loadComparison(artifact: ArtifactSummary, previous: ArtifactSummary | null) {
  const kindReview = await kindReviewOf(artifact);
  const [{ contentDiff }, difference] = await Promise.all([
    loadKindComparison(artifact, previous),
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
