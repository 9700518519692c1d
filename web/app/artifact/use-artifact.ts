import type { FhirRelease } from '../api/artifact';
import { withFragment } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { kindOf } from '../kinds';
import { useViewer } from '../shell/viewer';
import { ARTIFACT } from './artifact-query';

/** An artifact with all that its tabs and its kind's views expect. */
export const useArtifact = (fhir: FhirRelease | undefined, type: string, id: string) =>
  useGraphqlQuery(withFragment(ARTIFACT, kindOf(type)?.artifactFields), {
    fhir,
    type,
    id,
    withReview: useViewer().may('read-reviews'),
  });
