import type { ResultOf } from 'gql.tada';
import { ARTIFACT_SUMMARY } from '../api/artifact';
import { graphql } from '../api/graphql';

export const REVIEW = graphql(
  `
    query Review($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        previousRelease {
          ...ArtifactSummary
        }
        review {
          state
          digest
          approvalDigest
          assignees
          lastEditors
          approvals {
            user
          }
          steps {
            kind
            user
            at
            text
            digest
          }
          children {
            ...ArtifactSummary
          }
        }
        comments {
          id
          type
          text
          user
          authoredOn
          claimed
          inResource
          resolved
          outdated
          targets
          currentTargets
          replies {
            id
            text
            user
            authoredOn
            claimed
            inResource
          }
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY],
);

export type ArtifactReview = NonNullable<ResultOf<typeof REVIEW>['artifact']>;
export type Thread = ArtifactReview['comments'][number];
export type Comment = Thread['replies'][number];
