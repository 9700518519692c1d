import { useState } from 'react';
import { Link } from 'react-router';
import { pageOf, type ArtifactSummary } from '../api/artifact';
import { linesOf } from '../kinds/library/cql/cql-tokens';
import { CqlDiff } from '../kinds/library/review/cql-diff';
import { useViewer } from '../shell/viewer';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { elementInWords } from '../ui/format-text';
import { useShowAll } from '../ui/hooks/use-show-all';
import { Table } from '../ui/table';
import { CommentForm } from './comment-form';
import { linesIn } from './comment-targets';
import type { Comparison } from './comparison';
import { Conversation } from './conversation';
import { FieldChanges, type Change } from './field-changes';
import type { ArtifactReview, Thread } from './review-query';
import { ThreadView } from './thread';

type Difference = NonNullable<Comparison['difference']>;

function ModelChanges({ changes }: { changes: Difference['modelChanges'] }) {
  const { shown, more } = useShowAll(changes, 25);
  return (
    <Card title="Model" flush>
      <Table
        label="Changes to the model"
        columns={['Type', 'Element', 'Change', 'Before', 'After']}
      >
        {shown.map(({ type, element, kind, before, after }, index) => (
          <tr key={index}>
            <td>{type}</td>
            <td>{element}</td>
            <td>
              <Badge of={kind} />
            </td>
            <td>{before}</td>
            <td>{after}</td>
          </tr>
        ))}
      </Table>
      {more}
    </Card>
  );
}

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

/** What differs from the last release, with each thread beside what it is about. */
export function Changes({
  artifact,
  reviewed,
  comparison,
}: {
  artifact: ArtifactSummary;
  reviewed: ArtifactReview;
  comparison: Comparison;
}) {
  const { may } = useViewer();
  const [composingOn, setComposingOn] = useState<Change['path']>();
  const { previousRelease: previous, comments } = reviewed;
  const { cql, previousCql, difference } = comparison;
  const changes =
    difference?.changes.filter(
      ({ path }) => !cql || path !== `Library.content[${cql.index}].data`,
    ) ?? [];

  const lineCount = cql ? linesOf(cql.text).length : 0;
  const onLines = comments.filter(({ currentTargets }) => {
    const lines = linesIn(currentTargets[0]);
    return (
      lines !== undefined &&
      lines.attachment === cql?.index &&
      lines.last >= 1 &&
      lines.last <= lineCount
    );
  });
  // The path of what was removed is a place in the old version, which a comment cannot point at.
  const onField = ({ path, kind }: Change): Thread[] =>
    comments.filter(({ currentTargets }) => kind !== 'removed' && currentTargets[0] === `#${path}`);
  const placed = new Set([...onLines, ...changes.flatMap(onField)]);

  return (
    <div className="stack">
      {previous === null && (
        <p className="notice info">
          There is no earlier release to compare with, so all of it is new. Its fields are on the{' '}
          <Link to={pageOf(artifact)}>overview</Link>.
        </p>
      )}
      {difference && difference.breakingChanges.length > 0 && (
        <BreakingChanges difference={difference} />
      )}
      {cql && (
        <CqlDiff
          artifact={artifact}
          cql={cql}
          previous={
            previous && previousCql ? { version: previous.version, cql: previousCql } : undefined
          }
          threads={onLines}
        />
      )}
      {previous && (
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
            actionFor={({ path, kind }) =>
              may('comment') &&
              kind !== 'removed' && (
                <button
                  className="quiet"
                  aria-label={`Comment on ${elementInWords(path)}`}
                  onClick={() => setComposingOn(path)}
                >
                  Comment
                </button>
              )
            }
            below={(change) => (
              <>
                {onField(change).map((thread) => (
                  <ThreadView key={thread.id} artifact={artifact} thread={thread} />
                ))}
                {composingOn === change.path && change.kind !== 'removed' && (
                  <CommentForm
                    artifact={artifact}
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
      {difference && difference.modelChanges.length > 0 && (
        <ModelChanges changes={difference.modelChanges} />
      )}
      <Conversation
        artifact={artifact}
        review={reviewed.review}
        threads={comments.filter((thread) => !placed.has(thread))}
      />
    </div>
  );
}
