import type { ResultOf } from 'gql.tada';
import { graphql } from '../api/graphql';

export const REVIEW_FIELDS = graphql(`
  fragment ReviewFields on Review {
    state
    digest
    approvalDigest
    assignees
    lastEditors
    requiredApprovals
    approvals {
      user
    }
    sinceMyReview {
      action
      at
      hasChanges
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

export type Review = ResultOf<typeof REVIEW_FIELDS>;
export type Thread = ResultOf<typeof THREAD>;
export type Comment = Thread['replies'][number];
