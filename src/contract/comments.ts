export interface Comment {
  id: string;
  type: string;
  text: string;
  targets: string[];
  /** Where the targets are now. Lines may have moved, and one that is outdated is left out. */
  currentTargets: string[];
  /** What a target held has changed since. */
  outdated: boolean;
  references: string[];
  /** The comment that began the thread. */
  replyTo: string | null;
  user: string | null;
  authoredOn: string | null;
  resolved: boolean;
  /** It came inside the resource, so nothing vouches for its user. */
  claimed: boolean;
  /** It is part of the resource, and not kept beside it. */
  inResource: boolean;
}

export interface ChangeSetComment extends Comment {
  /** The canonical of the member that it is on. Null if it is on the change set as a whole. */
  member: string | null;
}
