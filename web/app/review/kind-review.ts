import type { ReactNode } from 'react';
import type { ArtifactSummary } from '../api/artifact';
import type { Fragment } from '../api/graphql';
import type { Thread } from './review-query';

/** One of the two revisions that are compared. */
export interface Side {
  /** `TYPE/ID/_history/N`. */
  revision: string;
  label: string;
}

export interface Sides {
  /** Nothing for what is new. */
  before: Side | undefined;
  after: Side;
}

/** A kind's part of a review. */
export interface KindReview<Fields = unknown> {
  loadContentDiff?(artifact: ArtifactSummary, sides: Sides): Promise<ContentDiff | null>;
  /** A field that is folded with the compiler's output, though no compiler of ours makes it. */
  isMadeByTools?(path: string): boolean;
  /** Added to the query for the changed fields, for `renderBelowFields`. */
  differenceFields?: Fragment<Fields>;
  renderBelowFields?(difference: Fields): ReactNode;
}

/** Shown above the changed fields. The fields and threads that it shows are not repeated below. */
export interface ContentDiff {
  showsField(path: string): boolean;
  showsThread?(thread: Thread): boolean;
  render(threads: Thread[]): ReactNode;
}
