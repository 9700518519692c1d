import type { ChangeSetComment, Comment } from '../../review/index.js';
import type { ChangeSetReport, MemberDifference, MemberReport } from '../change-set-report.js';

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

export interface Verdict {
  text?: string | undefined;
  digest?: string | undefined;
}

export interface NewComment {
  text: string;
  type?: string | undefined;
  replyTo?: string | undefined;
}

export interface ReleaseDetails {
  version?: string | undefined;
  label?: string | undefined;
}

export interface Release {
  report: StatusReport;
  /** `NAME@VERSION`, if the release put a package in the registry. */
  package: string | null;
}

/** What a review command acts on: a change set, or a single artifact with what it owns. */
export interface Subject {
  /** In a sentence: "change set 7", or the canonical. */
  readonly name: string;
  /** In a command. */
  readonly argument: string;
  /** The address of its page in the web app. */
  readonly page: string;
  /** Its id, if it is a change set. */
  readonly changeSet?: number;

  status(): Promise<StatusReport>;
  /** What is vendored is only counted, unless it is the `member` that is asked for. */
  differences(member?: string): Promise<{ differences: ListedDifference[]; vendored: number }>;
  submit(text: string | undefined, reviewers: string[] | undefined): Promise<StatusReport>;
  approve(verdict: Verdict): Promise<StatusReport>;
  requestChanges(verdict: Verdict): Promise<StatusReport>;
  release(details: ReleaseDetails): Promise<Release>;
  comments(): Promise<ListedComment[]>;
  comment(comment: NewComment): Promise<ListedComment>;
  setResolved(commentId: string, resolved: boolean): Promise<ListedComment>;
}

export const canBeReleased = ({ gates }: Pick<StatusReport, 'gates'>): boolean =>
  gates.length > 0 && gates.every(({ met }) => met);
