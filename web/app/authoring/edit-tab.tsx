import { useState } from 'react';
import { addressOf, type ArtifactSummary } from '../api/artifact';
import { useServerQuery } from '../api/queries';
import { useAction } from '../api/use-action';
import type { TabProps } from '../artifact/artifact-query';
import CodeEditor, { type EditorMark } from '../code/code-editor';
import { Card } from '../ui/card';
import { Copyable } from '../ui/copyable';
import { FindingList } from '../ui/finding-list';
import { ConfirmButton } from '../ui/forms/confirm-button';
import { ToggleGroup } from '../ui/forms/toggle-group';
import { useDebounced } from '../ui/hooks/use-debounced';
import { useUrlState } from '../ui/hooks/use-url-state';
import { Loaded, ErrorNotice } from '../ui/loading-states';
import type { MergeConflict } from './merge';
import { MetadataForm } from './metadata-form';
import { openForEditing, useEditing, type OpenedSession } from './use-editing';
import { findingsOf } from './validate-copy';

const SaveConflictNotice = ({ conflicts }: { conflicts: MergeConflict[] }) => (
  <div className="notice warn stack" role="alert">
    <p>
      <strong>Someone else saved first, so yours is not saved yet.</strong> Their changes are now
      merged with all that you typed.{' '}
      {conflicts.length > 0 &&
        'Where you both changed the same thing, the editor has yours, and theirs is below. '}
      Look it over, then save again.
    </p>
    {conflicts.map(({ what, theirs }) => (
      <Copyable key={what} label={`Their ${what}`} text={theirs} />
    ))}
  </div>
);

function Editor({ artifact, opened }: { artifact: ArtifactSummary; opened: OpenedSession }) {
  const { read, write } = useUrlState();
  const { copy, isDirty, outcome, resetCount, change, save, discard } = useEditing(
    artifact,
    opened,
  );
  const { run, isBusy, error } = useAction();
  const [cursor, setCursor] = useState<EditorMark>();
  const [marks, setMarks] = useState<readonly EditorMark[]>();
  const { sourceEditor } = opened;
  const parts: [string, string][] = [
    ['metadata', 'Metadata'],
    ['json', 'JSON'],
  ];
  if (sourceEditor && copy.source !== undefined)
    parts.splice(1, 0, [sourceEditor.part, sourceEditor.label]);
  const part = parts.find(([name]) => name === read('part'))?.[0] ?? 'metadata';

  const debounced = useDebounced(copy, 600);
  const { source } = debounced;
  const findings = useServerQuery(
    ['findings', artifact.fhir, debounced.json, source],
    () => findingsOf(artifact, debounced, sourceEditor),
    { keepPrevious: true },
  );
  function showInSource(mark: EditorMark) {
    write({ part: sourceEditor?.part });
    setCursor(mark);
  }

  return (
    <>
      <div className="row spread">
        <ToggleGroup
          label="Part to edit"
          options={parts}
          value={part}
          onChange={(next) => write({ part: next })}
        />
        <div className="row">
          <span className="muted" role="status">
            {isBusy
              ? 'Saving…'
              : isDirty
                ? 'Unsaved changes'
                : outcome?.kind === 'saved' && 'Saved'}
          </span>
          {isDirty && (
            <ConfirmButton
              label="Discard"
              title="Discard your changes?"
              verb="Discard them"
              onConfirm={discard}
            >
              <p>The editor goes back to the draft as it is stored.</p>
            </ConfirmButton>
          )}
          <button className="primary" disabled={!isDirty || isBusy} onClick={() => run(save)}>
            Save
          </button>
        </div>
      </div>
      <ErrorNotice error={error} />
      {outcome?.kind === 'conflict' && <SaveConflictNotice conflicts={outcome.conflicts} />}
      <div className="with-side">
        {/* What was typed during a save would be replaced by what the server gives back. */}
        <div className="card" key={`${part} ${resetCount}`} inert={isBusy}>
          {part === 'metadata' && (
            <MetadataForm json={copy.json} onChange={(json) => change({ json })} />
          )}
          {part === 'json' && (
            <CodeEditor
              language="json"
              label="JSON"
              text={copy.json}
              onChange={(json) => change({ json })}
            />
          )}
          {part === sourceEditor?.part && (
            <CodeEditor
              language={sourceEditor.language}
              label={sourceEditor.label}
              text={copy.source ?? ''}
              onChange={(text) => change({ source: text })}
              marks={marks}
              cursor={cursor}
            />
          )}
        </div>
        <div className="stack narrow-findings">
          {sourceEditor && source !== undefined && (
            <sourceEditor.CheckPanel
              artifact={artifact}
              text={source}
              onMarks={setMarks}
              onChoose={showInSource}
            />
          )}
          <Card title="Findings" flush>
            <Loaded from={findings} label="Validating…">
              {(found) =>
                found.length === 0 ? (
                  <p className="card-body all-clear">No findings.</p>
                ) : (
                  <FindingList findings={found} />
                )
              }
            </Loaded>
          </Card>
          <small>Saving a change voids the approvals given so far.</small>
        </div>
      </div>
    </>
  );
}

export default function EditTab({ artifact }: TabProps) {
  const opened = useServerQuery(['edit', addressOf(artifact)], () => openForEditing(artifact));
  return (
    <Loaded from={opened}>{(editing) => <Editor artifact={artifact} opened={editing} />}</Loaded>
  );
}
