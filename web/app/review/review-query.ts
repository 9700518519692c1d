import type { ResultOf } from 'gql.tada';
import { ARTIFACT_SUMMARY } from '../api/artifact';
import { graphql } from '../api/graphql';

export const REVIEW_FIELDS = graphql(`
  fragment ReviewFields on Review {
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
  }
`);

export const THREAD = graphql(`
  fragment ThreadFields on Comment {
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
`);

export const REVIEW = graphql(
  `
    query Review($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        previousRelease {
          ...ArtifactSummary
        }
        review {
          ...ReviewFields
          children {
            ...ArtifactSummary
          }
        }
        comments {
          ...ThreadFields
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY, REVIEW_FIELDS, THREAD],
);

export type Review = ResultOf<typeof REVIEW_FIELDS>;
export type Thread = ResultOf<typeof THREAD>;
export type Comment = Thread['replies'][number];
