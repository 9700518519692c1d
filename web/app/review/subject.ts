import { addressOf, type ArtifactSummary } from '../api/artifact';
import { graphql, request } from '../api/graphql';

// What is reviewed is an artifact or a change set. Only this file knows which mutation each takes.

export type Subject = ArtifactSummary | { changeSetId: string };

export const isChangeSet = (subject: Subject): subject is { changeSetId: string } =>
  'changeSetId' in subject;

const COMMENT = graphql(`
  mutation Comment(
    $fhir: FhirRelease
    $type: String!
    $id: ID!
    $text: String!
    $commentType: String
    $targets: [String!]
    $replyTo: ID
  ) {
    comment(
      fhir: $fhir
      type: $type
      id: $id
      text: $text
      commentType: $commentType
      targets: $targets
      replyTo: $replyTo
    ) {
      id
    }
  }
`);
const COMMENT_ON_CHANGE_SET = graphql(`
  mutation CommentOnChangeSet($id: ID!, $text: String!, $commentType: String, $replyTo: ID) {
    commentOnChangeSet(id: $id, text: $text, commentType: $commentType, replyTo: $replyTo) {
      id
    }
  }
`);

export const postComment = (
  subject: Subject,
  {
    targets,
    ...comment
  }: { text: string; commentType?: string; targets?: string[]; replyTo?: string },
): Promise<unknown> =>
  isChangeSet(subject)
    ? request(COMMENT_ON_CHANGE_SET, { id: subject.changeSetId, ...comment })
    : request(COMMENT, { ...addressOf(subject), ...comment, targets });

const RESOLVE = graphql(`
  mutation ResolveThread(
    $fhir: FhirRelease
    $type: String!
    $id: ID!
    $commentId: ID!
    $reopen: Boolean
  ) {
    resolveComment(fhir: $fhir, type: $type, id: $id, commentId: $commentId, reopen: $reopen) {
      id
    }
  }
`);
const RESOLVE_ON_CHANGE_SET = graphql(`
  mutation ResolveChangeSetThread($id: ID!, $commentId: ID!, $reopen: Boolean) {
    resolveChangeSetComment(id: $id, commentId: $commentId, reopen: $reopen) {
      id
    }
  }
`);

export const resolveThread = (
  subject: Subject,
  commentId: string,
  reopen: boolean,
): Promise<unknown> =>
  isChangeSet(subject)
    ? request(RESOLVE_ON_CHANGE_SET, { id: subject.changeSetId, commentId, reopen })
    : request(RESOLVE, { ...addressOf(subject), commentId, reopen });

const WITHDRAW = graphql(`
  mutation WithdrawComment($fhir: FhirRelease, $type: String!, $id: ID!, $commentId: ID!) {
    withdrawComment(fhir: $fhir, type: $type, id: $id, commentId: $commentId) {
      id
    }
  }
`);
const WITHDRAW_FROM_CHANGE_SET = graphql(`
  mutation WithdrawChangeSetComment($id: ID!, $commentId: ID!) {
    withdrawChangeSetComment(id: $id, commentId: $commentId) {
      id
    }
  }
`);

export const withdrawComment = (subject: Subject, commentId: string): Promise<unknown> =>
  isChangeSet(subject)
    ? request(WITHDRAW_FROM_CHANGE_SET, { id: subject.changeSetId, commentId })
    : request(WITHDRAW, { ...addressOf(subject), commentId });

const SUBMIT = graphql(`
  mutation Submit(
    $fhir: FhirRelease
    $type: String!
    $id: ID!
    $text: String
    $reviewers: [String!]
  ) {
    submitReview(fhir: $fhir, type: $type, id: $id, text: $text, reviewers: $reviewers) {
      id
    }
  }
`);
const SUBMIT_CHANGE_SET = graphql(`
  mutation SubmitChangeSet($id: ID!, $text: String, $reviewers: [String!]) {
    submitChangeSet(id: $id, text: $text, reviewers: $reviewers) {
      id
    }
  }
`);

export const submit = (
  subject: Subject,
  submission: { text?: string; reviewers?: string[] },
): Promise<unknown> =>
  isChangeSet(subject)
    ? request(SUBMIT_CHANGE_SET, { id: subject.changeSetId, ...submission })
    : request(SUBMIT, { ...addressOf(subject), ...submission });

const APPROVE = graphql(`
  mutation Approve($fhir: FhirRelease, $type: String!, $id: ID!, $digest: String, $text: String) {
    approve(fhir: $fhir, type: $type, id: $id, digest: $digest, text: $text) {
      id
    }
  }
`);
const APPROVE_CHANGE_SET = graphql(`
  mutation ApproveChangeSet($id: ID!, $digest: String, $text: String) {
    approveChangeSet(id: $id, digest: $digest, text: $text) {
      id
    }
  }
`);

export const approve = (
  subject: Subject,
  digest: string | null,
  text?: string,
): Promise<unknown> =>
  isChangeSet(subject)
    ? request(APPROVE_CHANGE_SET, { id: subject.changeSetId, digest, text })
    : request(APPROVE, { ...addressOf(subject), digest, text });

const REQUEST_CHANGES = graphql(`
  mutation RequestChanges(
    $fhir: FhirRelease
    $type: String!
    $id: ID!
    $digest: String
    $text: String!
  ) {
    requestChanges(fhir: $fhir, type: $type, id: $id, digest: $digest, text: $text) {
      id
    }
  }
`);
const REQUEST_CHANGES_TO_CHANGE_SET = graphql(`
  mutation RequestChangesToChangeSet($id: ID!, $digest: String, $text: String!) {
    requestChangesToChangeSet(id: $id, digest: $digest, text: $text) {
      id
    }
  }
`);

export const requestChanges = (
  subject: Subject,
  digest: string | null,
  text: string,
): Promise<unknown> =>
  isChangeSet(subject)
    ? request(REQUEST_CHANGES_TO_CHANGE_SET, { id: subject.changeSetId, digest, text })
    : request(REQUEST_CHANGES, { ...addressOf(subject), digest, text });
