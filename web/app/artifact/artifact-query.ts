import type { ResultOf } from 'gql.tada';
import { ARTIFACT_SUMMARY } from '../api/artifact';
import { graphql } from '../api/graphql';
import { SIGNATURE } from '../signatures/signature-query';

export const ARTIFACT = graphql(
  `
    query Artifact($fhir: FhirRelease, $type: String!, $id: ID!, $withReview: Boolean!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        ...ArtifactSummary
        canonical
        publisher
        date
        lastUpdated
        revision
        team
        permissions
        signature {
          ...SignatureFields
        }
        versions {
          ...ArtifactSummary
        }
        latest {
          ...ArtifactSummary
        }
        versionOrder {
          algorithm
          source
          warnings
        }
        review @include(if: $withReview) {
          state
        }
        changeSet @include(if: $withReview) {
          id
          title
          status
        }
        comments @include(if: $withReview) {
          type
          resolved
          claimed
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY, SIGNATURE],
);

export type Artifact = NonNullable<ResultOf<typeof ARTIFACT>['artifact']>;

/** A member of one is submitted, approved and released only with it. */
export const openChangeSetOf = ({ changeSet }: Artifact) =>
  changeSet?.status === 'open' ? changeSet : undefined;

/** What every tab of the artifact page is given. */
export interface TabProps {
  artifact: Artifact;
}
