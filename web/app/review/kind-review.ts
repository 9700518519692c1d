import type { ReactNode } from 'react';
import type { ArtifactSummary } from '../api/artifact';
import type { Fragment } from '../api/graphql';
import type { Thread } from './review-query';

/** A kind's part of the Review tab. */
export interface KindReview<Fields = unknown> {
  loadContentDiff?(
    artifact: ArtifactSummary,
    previous: ArtifactSummary | null,
  ): Promise<ContentDiff | null>;
  /** Added to the query for the changed fields, for `renderBelowFields`. */
  differenceFields?: Fragment<Fields>;
  renderBelowFields?(difference: Fields): ReactNode;
}

/** Shown above the changed fields. The fields and threads that it shows are not repeated below. */
export interface ContentDiff {
  showsField(path: string): boolean;
  showsThread(thread: Thread): boolean;
  render(artifact: ArtifactSummary, threads: Thread[]): ReactNode;
}
