import { Fragment, useMemo, useRef, useState } from 'react';
import type { ArtifactSummary } from '../../../api/artifact';
import { CommentForm } from '../../../review/comment-form';
import { linesIn, targetInWords, targetOf, type Lines } from '../../../review/comment-targets';
import type { Thread } from '../../../review/review-query';
import { ThreadView } from '../../../review/thread';
import { useViewer } from '../../../shell/viewer';
import { arrowKeysAmong } from '../../../ui/arrow-keys';
import { Card } from '../../../ui/card';
import { CqlLine } from '../../../code/cql-line';
import { linesOf, tokensByLine } from '../../../code/cql-tokens';
import type { Cql } from '../cql/load-cql';
import './cql-diff.css';
import { withChangedWords } from './changed-words';
import { labelOfFold, rowsOf, runsOf, type Row } from './diff-rows';

const SHORTEST_FOLD = 8;

type LabelledCql = Cql & { label: string };

interface Props {
  artifact: ArtifactSummary;
  cql: LabelledCql;
  previous: LabelledCql | undefined;
  threads: Thread[];
}

export function CqlDiff({ artifact, cql, previous, threads }: Props) {
  const mayComment = useViewer().may('comment');
  const before = previous?.text;
  const rows = useMemo(() => rowsOf(before, cql.text), [before, cql.text]);
  const [left, right] = useMemo(
    () => [tokensByLine(before ?? ''), tokensByLine(cql.text)],
    [before, cql.text],
  );
  const lines = useMemo(() => linesOf(cql.text), [cql.text]);
  const [unfolded, setUnfolded] = useState<number[]>([]);
  const [chosen, setChosen] = useState<Lines>();
  const unsent = useRef('');

  const threadsAt = (line: number | undefined) =>
    threads.filter(
      ({ currentTargets }) => line !== undefined && linesIn(currentTargets[0])?.last === line,
    );
  const runs = runsOf(
    rows,
    (row) => !previous || (row.isChanged && !row.isVersionMove) || threadsAt(row.after).length > 0,
  );
  const isFolded = (run: (typeof runs)[number]) =>
    run.isFar && run.rows.length >= SHORTEST_FOLD && !unfolded.includes(run.start);
  const tabStop = runs
    .flatMap((run) => (isFolded(run) ? [] : run.rows))
    .find(({ after }) => after)?.after;

  function choose(line: number, extendsChoice: boolean) {
    const anchor = extendsChoice && chosen ? chosen.first : line;
    setChosen({
      attachment: cql.index,
      first: Math.min(anchor, line),
      last: Math.max(anchor, line),
    });
  }

  function rowView({ before: old, after: line, isChanged }: Row) {
    const isChosen = chosen && line !== undefined && line >= chosen.first && line <= chosen.last;
    const [was, is] = [left[(old ?? 0) - 1], right[(line ?? 0) - 1]];
    const notes = threadsAt(line);
    const isComposing = chosen !== undefined && chosen.last === line;
    return (
      <Fragment key={`${old ?? ''} ${line ?? ''}`}>
        <div className="pair">
          {previous && (
            <div
              className={`line before ${old === undefined ? 'blank' : isChanged ? 'removed' : ''}`}
            >
              <span className="number">{old}</span>
              {was && <CqlLine tokens={isChanged ? withChangedWords(was, is) : was} />}
            </div>
          )}
          <div
            className={`line ${line === undefined ? 'blank' : isChanged ? 'added' : ''} ${isChosen ? 'chosen' : ''}`}
          >
            {line && mayComment ? (
              <button
                className="number"
                aria-label={`Comment on line ${line}`}
                tabIndex={line === tabStop ? 0 : -1}
                onClick={({ shiftKey }) => choose(line, shiftKey)}
              >
                {line}
              </button>
            ) : (
              <span className="number">{line}</span>
            )}
            {is && <CqlLine tokens={isChanged ? withChangedWords(is, was) : is} />}
          </div>
        </div>
        {(notes.length > 0 || isComposing) && (
          <div className="line-notes stack">
            {notes.map((thread) => (
              <ThreadView key={thread.id} subject={artifact} thread={thread} />
            ))}
            {isComposing && (
              <CommentForm
                subject={artifact}
                label={`Your comment on ${targetInWords(targetOf('Library', chosen))}`}
                target={targetOf('Library', chosen)}
                unsent={unsent}
                onClose={() => setChosen(undefined)}
              />
            )}
          </div>
        )}
      </Fragment>
    );
  }

  return (
    <Card
      title="CQL"
      actions={
        mayComment && <small>Choose a line's number to comment. Hold Shift for a range.</small>
      }
      flush
    >
      <div className="listing" onKeyDown={arrowKeysAmong('button.number')}>
        {previous && (
          <div className="pair sides">
            <span>{previous.label}</span>
            <span>{cql.label}</span>
          </div>
        )}
        {runs.flatMap((run) =>
          isFolded(run) ? (
            <button
              key={run.start}
              className="more folded-lines"
              onClick={() => setUnfolded([...unfolded, run.start])}
            >
              {labelOfFold(run.rows, lines)}
            </button>
          ) : (
            run.rows.map(rowView)
          ),
        )}
      </div>
    </Card>
  );
}
