import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { pageOf, type ArtifactSummary } from '../api/artifact';
import { useViewer } from '../shell/viewer';
import { Card } from '../ui/card';
import { elementInWords } from '../ui/format-text';
import { CommentForm } from './comment-form';
import type { Comparison } from './comparison';
import { FieldChanges, type Change } from './field-changes';
import type { Thread } from './review-query';
import { ThreadView } from './thread';

type Difference = NonNullable<Comparison['difference']>;

const BreakingChanges = ({ difference }: { difference: Difference }) => (
  <div className="notice warn">
    <strong>
      This may break those who use it
      {difference.understated && ', though its version number says otherwise'}
    </strong>
    <ul>
      {difference.breakingChanges.slice(0, 10).map((change) => (
        <li key={change}>{change}</li>
      ))}
    </ul>
    {difference.breakingChanges.length > 10 && (
      <p>And {difference.breakingChanges.length - 10} more.</p>
    )}
  </div>
);

interface Props {
  artifact: ArtifactSummary;
  previous: ArtifactSummary | null;
  comments: Thread[];
  comparison: Comparison;
  /** For one of many on a page: it leaves out what only says that there is nothing to show. */
  isBrief?: boolean;
  /** The page shows them above. Without this, it could seem that nothing has changed. */
  hasCaseChanges: boolean;
  /** Whether an element's path in the difference is also its path in the stored resource. */
  isStoredAt?: (path: string) => boolean;
  /** Shows the threads that have no place beside a change. */
  children: (threads: Thread[]) => ReactNode;
}

/** What differs from the last release, with each thread beside what it is about. */
export function Changes({
  artifact,
  previous,
  comments,
  comparison,
  isBrief,
  hasCaseChanges,
  isStoredAt = () => true,
  children,
}: Props) {
  const { may } = useViewer();
  const [composingOn, setComposingOn] = useState<Change['path']>();
  const { kindReview, contentDiff, difference } = comparison;
  const changes = difference?.changes.filter(({ path }) => !contentDiff?.showsField(path)) ?? [];
  const onContent = comments.filter((thread) => contentDiff?.showsThread(thread));
  // The path of what was removed is a place in the old version, which a comment cannot point at.
  const isPlace = ({ path, kind }: Change) => kind !== 'removed' && isStoredAt(path);
  const onField = (change: Change): Thread[] =>
    comments.filter(
      ({ currentTargets }) => isPlace(change) && currentTargets[0] === `#${change.path}`,
    );
  const placed = new Set([...onContent, ...changes.flatMap(onField)]);

  return (
    <div className="stack">
      {previous === null && !(isBrief && contentDiff) && (
        <p className="notice info">
          There is no earlier release to compare with, so all of it is new. Its fields are on the{' '}
          <Link to={pageOf(artifact)}>overview</Link>.
        </p>
      )}
      {previous && hasCaseChanges && changes.length === 0 && (
        <p className="notice info">Its test cases have changed, as shown above.</p>
      )}
      {difference && difference.breakingChanges.length > 0 && (
        <BreakingChanges difference={difference} />
      )}
      {contentDiff?.render(artifact, onContent)}
      {previous &&
        difference &&
        !(isBrief && (contentDiff || hasCaseChanges) && changes.length === 0) && (
          <Card
            title="Fields"
            actions={
              <span className="muted">
                Compared with{' '}
                <Link to={pageOf(previous)}>{previous.version ?? 'the last release'}</Link>
              </span>
            }
            flush
          >
            <FieldChanges
              changes={changes}
              actionFor={(change) =>
                may('comment') &&
                isPlace(change) && (
                  <button
                    className="quiet"
                    aria-label={`Comment on ${elementInWords(change.path)}`}
                    onClick={() => setComposingOn(change.path)}
                  >
                    Comment
                  </button>
                )
              }
              below={(change) => (
                <>
                  {onField(change).map((thread) => (
                    <ThreadView key={thread.id} subject={artifact} thread={thread} />
                  ))}
                  {composingOn === change.path && change.kind !== 'removed' && (
                    <CommentForm
                      subject={artifact}
                      label={`Your comment on ${elementInWords(change.path)}`}
                      target={`#${change.path}`}
                      onClose={() => setComposingOn(undefined)}
                    />
                  )}
                </>
              )}
            />
          </Card>
        )}
      {difference && kindReview?.renderBelowFields?.(difference)}
      {children(comments.filter((thread) => !placed.has(thread)))}
    </div>
  );
}
