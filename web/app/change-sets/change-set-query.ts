import type { ResultOf } from 'gql.tada';
import { ARTIFACT_SUMMARY } from '../api/artifact';
import { graphql } from '../api/graphql';
import { REVIEW_FIELDS, THREAD } from '../review/review-query';

// The gates and each member's difference are slow, and are loaded by themselves.
export const CHANGE_SET = graphql(
  `
    query ChangeSet($id: ID!) {
      changeSet(id: $id) {
        id
        title
        description
        status
        fhir
        author
        createdAt
        updatedAt
        endedBy
        externals
        guide {
          ...ArtifactSummary
        }
        review {
          ...ReviewFields
        }
        comments {
          ...ThreadFields
        }
        waivers {
          id
          rule
          reason
          member
          user
          at
        }
        members {
          canonical
          type
          change
          artifact {
            title
            name
            version
          }
        }
        examples {
          canonical
          type
          change
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY, REVIEW_FIELDS, THREAD],
);

export type ChangeSet = NonNullable<ResultOf<typeof CHANGE_SET>['changeSet']>;
export type Member = ChangeSet['members'][number];
export type Example = ChangeSet['examples'][number];
export type Waiver = ChangeSet['waivers'][number];
