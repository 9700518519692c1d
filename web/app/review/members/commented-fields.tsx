import { useState } from 'react';
import type { ArtifactSummary } from '../../api/artifact';
import { useViewer } from '../../shell/viewer';
import { CommentForm } from '../comment-form';
import { FieldChanges, type Change } from '../field-changes';
import type { Thread } from '../review-query';
import { ThreadView } from '../thread';
import { SHORTENED_LIST } from './place-names';

/** Where a change is in the stored draft. What was removed is gone, so its holder stands for it. */
function targetOf({ path, kind }: Change): string {
  const holder = kind === 'removed' ? path.replace(/\[\d+\]$/, '') : path;
  return `#${SHORTENED_LIST.exec(path)?.[0] ?? holder}`;
}

/** The first change that a thread is about. */
export const changeOf = ({ currentTargets }: Thread, changes: readonly Change[]) =>
  changes.find((change) => targetOf(change) === currentTargets[0]);

interface Props {
  artifact: ArtifactSummary;
  changes: Change[];
  labelOf: (path: string) => string;
  threads: Thread[];
}

/** Changed fields, each with its threads and a way to start one. */
export function CommentedFields({ artifact, changes, labelOf, threads }: Props) {
  const mayComment = useViewer().may('comment');
  const [composingOn, setComposingOn] = useState<string>();
  const keyOf = ({ kind, path }: Change) => `${kind} ${path}`;
  const threadsOn = (change: Change) => threads.filter((it) => changeOf(it, changes) === change);
  return (
    <FieldChanges
      changes={changes}
      labelOf={labelOf}
      isKept={(change) => threadsOn(change).length > 0}
      actionFor={(change) =>
        mayComment && (
          <button
            className="quiet"
            aria-label={`Comment on ${labelOf(change.path)}`}
            onClick={() => setComposingOn(keyOf(change))}
          >
            Comment
          </button>
        )
      }
      below={(change) => (
        <>
          {threadsOn(change).map((thread) => (
            <ThreadView key={thread.id} subject={artifact} thread={thread} />
          ))}
          {composingOn === keyOf(change) && (
            <CommentForm
              subject={artifact}
              label={`Your comment on ${labelOf(change.path)}`}
              target={targetOf(change)}
              onClose={() => setComposingOn(undefined)}
            />
          )}
        </>
      )}
    />
  );
}
