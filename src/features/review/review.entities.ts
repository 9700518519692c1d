import { EntitySchema } from 'typeorm';
import type { Caller } from '../../core/access/permissions.js';
import {
  booleanColumn,
  integerColumn,
  keyColumn,
  optional,
  optionalTextColumn,
  primary,
  resourceKeyColumn,
  textColumn,
} from '../../core/storage/columns.js';

/** What is said of a draft belongs to its url and version too, and so can outlast the resource. */
export interface ReviewRecord {
  key: number;
  /** It is about either a resource or a change set. */
  resourceKey: number | null;
  changeSetKey: number | null;
  /** The draft's FHIR release, url and version at that time. A release clears it. */
  subject: string | null;
  /** The same, at the time when the draft was deleted. */
  deletedAs: string | null;
}

const reviewRecord = {
  key: keyColumn,
  resourceKey: optional(resourceKeyColumn),
  changeSetKey: optional(integerColumn('change_set_key')),
  subject: optionalTextColumn(),
  deletedAs: optionalTextColumn('deleted_as'),
};

export interface CommentRow extends ReviewRecord {
  id: string;
  type: string;
  text: string;
  targets: string[];
  /** For each target, a digest of what it held. */
  anchors: (string | null)[];
  references: string[];
  replyTo: string | null;
  user: string;
  authoredOn: string;
  resolvedBy: string | null;
  /** Whether a release wrote it into the resource. */
  embedded: boolean;
  withdrawnBy: string | null;
}

export const CommentEntity = new EntitySchema<CommentRow>({
  name: 'comment',
  columns: {
    ...reviewRecord,
    id: textColumn(),
    type: textColumn(),
    text: textColumn(),
    targets: { type: 'simple-json' },
    anchors: { type: 'simple-json' },
    references: { type: 'simple-json', name: 'refs' },
    replyTo: optionalTextColumn('reply_to'),
    user: textColumn('user_name'),
    authoredOn: textColumn('authored_on'),
    resolvedBy: optionalTextColumn('resolved_by'),
    embedded: booleanColumn(),
    withdrawnBy: optionalTextColumn('withdrawn_by'),
  },
});

/** What the caller had who took a step. */
export type Credentials = Pick<Caller, 'role' | 'groups' | 'tokenId'>;

export interface ReviewStepRow extends ReviewRecord {
  kind: 'submit' | 'approve' | 'request-changes' | 'review';
  user: string;
  at: string;
  digest: string;
  text: string | null;
  /** Stands for the very revisions that it was about. */
  basis: string;
  assignees: string[];
  /** Whether it is an approval that a release relied on. */
  released: boolean;
  /**
   * As JSON: the date and author that the reviewer stated, and of an approval the comments and
   * bindings that it covers. Null for an approval that is older than locks.
   */
  coverage: string | null;
  /** Null for a step that is older than teams. */
  credentials: Credentials | null;
}

export const ReviewStepEntity = new EntitySchema<ReviewStepRow>({
  name: 'review_step',
  columns: {
    ...reviewRecord,
    kind: textColumn(),
    user: textColumn('user_name'),
    at: textColumn('taken_at'),
    digest: textColumn(),
    text: optionalTextColumn(),
    basis: textColumn(),
    assignees: { type: 'simple-json' },
    released: booleanColumn(),
    coverage: optionalTextColumn(),
    credentials: { type: 'simple-json', nullable: true },
  },
});

/** Who stored a revision of a draft, and the digest of the part of it that a person wrote. */
export interface AuthorshipRow {
  resourceKey: number;
  revision: number;
  authoredDigest: string;
  user: string;
}

export const AuthorshipEntity = new EntitySchema<AuthorshipRow>({
  name: 'authorship',
  columns: {
    resourceKey: primary(resourceKeyColumn),
    revision: primary(integerColumn()),
    authoredDigest: textColumn('authored_digest'),
    user: textColumn('user_name'),
  },
});
