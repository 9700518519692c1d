import type { ResultOf } from 'gql.tada';
import { LISTED } from '../api/artifact';
import { graphql } from '../api/graphql';

export const REVIEW = graphql(
  `
    query Review($fhir: FhirRelease, $type: String!, $id: ID!) {
      artifact(fhir: $fhir, type: $type, id: $id) {
        previousRelease {
          ...Listed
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
            ...Listed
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
  [LISTED],
);

export type Reviewed = NonNullable<ResultOf<typeof REVIEW>['artifact']>;
export type Thread = Reviewed['comments'][number];
export type Comment = Thread['replies'][number];
