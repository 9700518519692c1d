import { useMemo, useState } from 'react';
import { stringifyJson } from '../../../src/fhir/json';
import { addressOf, pageOf, restPathOf, type ArtifactSummary } from '../api/artifact';
import { graphql, request } from '../api/graphql';
import { get, hasStatus } from '../api/http';
import { refetchAll } from '../api/queries';
import { kindOf } from '../kinds';
import type { SourceEditor } from '../kinds/kind';
import { unsavedWorkAt, useUnsavedWork } from '../ui/hooks/use-unsaved-work';
import { rebase, type MergeConflict } from './merge';
import { resourceOf, revisionOf, workingCopyOf, type WorkingCopy } from './working-copy';

const UPDATE = graphql(`
  mutation Update(
    $fhir: FhirRelease
    $type: String!
    $id: ID!
    $ifMatch: String
    $resource: JSON!
  ) {
    updateArtifact(fhir: $fhir, type: $type, id: $id, ifMatch: $ifMatch, resource: $resource) {
      revision
    }
  }
`);

export interface EditSession {
  /** The stored revision that the copy was made from. */
  base: string;
  copy: WorkingCopy;
}

export interface OpenedSession extends EditSession {
  sourceEditor: SourceEditor | undefined;
}

type Typed = Partial<Pick<WorkingCopy, 'json' | 'source'>>;
/** The source is kept under the name of its part. */
type Backup = { revision: string; json: string; kept?: WorkingCopy['kept'] } & Record<
  string,
  unknown
>;
type Outcome = { kind: 'saved' } | { kind: 'conflict'; conflicts: MergeConflict[] };

async function readStored(artifact: ArtifactSummary, revision?: string): Promise<string> {
  const rest = revision ? `/_history/${revision}` : '?_comments=false';
  return (await get(restPathOf(artifact) + rest)).text();
}

/** What this tab left unsaved, or else the draft as it is stored. */
export async function openForEditing(artifact: ArtifactSummary): Promise<OpenedSession> {
  const backup = unsavedWorkAt(pageOf(artifact)) as Backup | null;
  const [base, imported] = await Promise.all([
    readStored(artifact, backup?.revision),
    kindOf(artifact.resourceType)?.loadSourceEditor?.(),
  ]);
  const sourceEditor = imported?.default;
  const stored = workingCopyOf(base, sourceEditor);
  const typedSource = sourceEditor && backup?.[sourceEditor.part];
  const copy = {
    json: backup?.json ?? stored.json,
    source: typeof typedSource === 'string' ? typedSource : stored.source,
    kept: backup?.kept ?? stored.kept,
  };
  return { base, copy, sourceEditor };
}

function backupOf(
  revision: string,
  { json, source, kept }: WorkingCopy,
  stored: WorkingCopy,
  sourceEditor: SourceEditor | undefined,
): Backup {
  const hasOwnAttachments = Object.entries(kept).some(([note, data]) => stored.kept[note] !== data);
  const backup: Backup = { revision, json, kept: hasOwnAttachments ? kept : undefined };
  if (sourceEditor) backup[sourceEditor.part] = source;
  return backup;
}

export function useEditing(artifact: ArtifactSummary, { sourceEditor, ...opened }: OpenedSession) {
  const [{ base, copy }, setEditing] = useState(opened);
  const [outcome, setOutcome] = useState<Outcome>();
  /** Counts the times that the text was replaced from outside the editors. */
  const [resetCount, setResetCount] = useState(0);
  const [stored, revision] = useMemo(
    () => [workingCopyOf(base, sourceEditor), revisionOf(base)] as const,
    [base],
  );
  const isDirty = copy.json !== stored.json || copy.source !== stored.source;

  const backup = useMemo(
    () => (isDirty ? backupOf(revision, copy, stored, sourceEditor) : undefined),
    [copy, stored],
  );
  useUnsavedWork(pageOf(artifact), backup);

  function replace(editing: EditSession, next?: Outcome) {
    setEditing(editing);
    setOutcome(next);
    setResetCount((count) => count + 1);
    refetchAll();
  }

  async function reopen(next?: Outcome) {
    const text = await readStored(artifact);
    replace({ base: text, copy: workingCopyOf(text, sourceEditor) }, next);
  }

  async function save() {
    const resource = await resourceOf(copy, sourceEditor);
    let saved;
    try {
      saved = await request(UPDATE, {
        ...addressOf(artifact),
        ifMatch: revision,
        resource: stringifyJson(resource),
      });
    } catch (error) {
      if (!hasStatus(error, 412)) throw error;
      const theirs = await readStored(artifact);
      const { copy: merged, conflicts } = await rebase(base, copy, theirs, sourceEditor);
      replace({ base: theirs, copy: merged }, { kind: 'conflict', conflicts });
      return;
    }
    try {
      if (copy.source !== stored.source)
        await sourceEditor?.afterSave(artifact, resource, saved.updateArtifact.revision);
    } finally {
      await reopen({ kind: 'saved' });
    }
  }

  const change = (typed: Typed) =>
    setEditing((now) => ({ ...now, copy: { ...now.copy, ...typed } }));
  return { copy, isDirty, outcome, resetCount, change, save, discard: () => reopen() };
}
