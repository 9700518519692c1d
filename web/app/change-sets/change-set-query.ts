import type { ResultOf } from 'gql.tada';
import { ARTIFACT_SUMMARY, nameOfRevision, referenceTo } from '../api/artifact';
import { graphql } from '../api/graphql';
import { memberOf, REVISION, type Member } from '../review/members/member';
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
        teams
        permissions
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
          change
          file
          filled
          artifact {
            ...RevisionFields
          }
          previous {
            ...RevisionFields
          }
        }
        vendored: members(change: "vendored") {
          artifact {
            resourceType
            id
            previousRelease {
              ...RevisionFields
            }
          }
        }
        examples {
          change
          artifact {
            resourceType
            id
            revision
          }
          previous {
            resourceType
            id
            revision
          }
        }
      }
    }
  `,
  [ARTIFACT_SUMMARY, REVISION, REVIEW_FIELDS, THREAD],
);

export type ChangeSet = NonNullable<ResultOf<typeof CHANGE_SET>['changeSet']>;
export type Waiver = ChangeSet['waivers'][number];

/** Its drafts, and then its examples. */
export function membersOf({ fhir, members, vendored, examples }: ChangeSet): Member[] {
  // What others publish is compared with the version of it that was held before.
  const heldBefore = new Map(
    vendored.map(({ artifact }) => [referenceTo(artifact), artifact.previousRelease]),
  );
  return [
    ...members.map(({ artifact, previous, change, file, filled }) => ({
      ...memberOf(artifact, previous ?? heldBefore.get(referenceTo(artifact)) ?? null, change),
      remarks: [file ?? [], filled.length > 0 ? `Filled in: ${filled.join(', ')}` : []].flat(),
    })),
    ...examples.map(({ artifact, previous, change }) => ({
      fhir,
      reference: referenceTo(artifact),
      type: artifact.resourceType,
      id: artifact.id,
      name: artifact.id,
      change,
      artifact: undefined,
      previous: undefined,
      before: previous ? { revision: nameOfRevision(previous), label: 'Released' } : undefined,
      after: { revision: nameOfRevision(artifact), label: 'Now' },
    })),
  ];
}
