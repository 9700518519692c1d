import type { ChangeSetReport, MemberDifference, MemberReport } from '../contract/change-sets.js';
import type { ChangeSetComment, Comment } from '../contract/comments.js';

/** What a change set's report and a single artifact's have in common. */
export interface StatusReport extends Pick<
  ChangeSetReport,
  | 'title'
  | 'state'
  | 'gates'
  | 'warnings'
  | 'externals'
  | 'externalReferences'
  | 'waivers'
  | 'approvals'
  | 'approvalDigest'
> {
  members: ListedMember[];
  examples?: ListedMember[];
  /** Of an artifact: the change set that it is in, or that released it. */
  changeSet?: number | null;
}

export type ListedMember = Pick<MemberReport, 'canonical' | 'type' | 'change'>;

export type ListedDifference = ListedMember &
  Pick<MemberDifference, 'previous' | 'changes' | 'breakingChanges' | 'cases'>;

export type ListedComment = Pick<
  Comment,
  'id' | 'type' | 'text' | 'user' | 'authoredOn' | 'replyTo' | 'resolved' | 'claimed'
> &
  Partial<Pick<ChangeSetComment, 'member'>>;

export interface Submission {
  text?: string | undefined;
  reviewers?: string[] | undefined;
}

export interface Verdict {
  text?: string | undefined;
  /** The `approvalDigest` of a status. With it, the verdict is refused if anything has changed since. */
  digest?: string | undefined;
}

export interface NewComment {
  text: string;
  type?: string | undefined;
  replyTo?: string | undefined;
}

export interface ReleaseDetails {
  /** For a single artifact: the version to release it as. */
  version?: string | undefined;
  label?: string | undefined;
}

export interface Release<Report = StatusReport> {
  report: Report;
  /** `NAME@VERSION`, if the release put a package in the registry. */
  package: string | null;
}

/** The review of a change set, or of a single artifact with what it owns. */
export interface Review {
  status(): Promise<StatusReport>;
  /** What people changed since the last release. */
  differences(): Promise<ListedDifference[]>;
  submit(submission?: Submission): Promise<StatusReport>;
  approve(verdict?: Verdict): Promise<StatusReport>;
  requestChanges(verdict: Verdict): Promise<StatusReport>;
  release(details?: ReleaseDetails): Promise<Release>;
  comments(): Promise<ListedComment[]>;
  comment(comment: NewComment): Promise<ListedComment>;
  setResolved(commentId: string, resolved: boolean): Promise<ListedComment>;
}
