import type { ArtifactSummary } from '../api/artifact';
import { request } from '../api/graphql';
import { loadCql } from '../kinds/library/cql/load-cql';
import { DIFFERENCE } from './field-changes';

const referenceTo = ({ resourceType, id }: ArtifactSummary): string => `${resourceType}/${id}`;

/** All that a reviewer compares: the fields, and the CQL of both sides. */
export async function loadComparison(artifact: ArtifactSummary, previous: ArtifactSummary | null) {
  const isLibrary = artifact.resourceType === 'Library';
  const [cql, previousCql, difference] = await Promise.all([
    isLibrary ? loadCql(artifact) : null,
    isLibrary && previous ? loadCql(previous) : null,
    previous &&
      request(DIFFERENCE, {
        fhir: artifact.fhir,
        source: referenceTo(previous),
        target: referenceTo(artifact),
      }),
  ]);
  return { cql, previousCql, difference: difference?.artifactDiff };
}

export type Comparison = Awaited<ReturnType<typeof loadComparison>>;
