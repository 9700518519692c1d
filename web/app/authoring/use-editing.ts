import { useEffect, useMemo, useState } from 'react';
import { stringifyJson } from '../../../src/fhir/json';
import { addressOf, pageOf, restPathOf, type ArtifactSummary } from '../api/artifact';
import { graphql, request } from '../api/graphql';
import { get, hasStatus } from '../api/http';
import { refetchAll } from '../api/queries';
import { storeElm } from '../kinds/library/cql/store-elm';
import { rebase, type MergeConflict } from './merge';
import { hasElm, resourceOf, revisionOf, workingCopyOf, type WorkingCopy } from './working-copy';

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

type Typed = Partial<Pick<WorkingCopy, 'json' | 'cql'>>;
type Outcome = { kind: 'saved' } | { kind: 'conflict'; conflicts: MergeConflict[] };

const backupKey = (artifact: ArtifactSummary) => `canonry-unsaved ${pageOf(artifact)}`;

async function readStored(artifact: ArtifactSummary, revision?: string): Promise<string> {
  const rest = revision ? `/_history/${revision}` : '?_comments=false';
  return (await get(restPathOf(artifact) + rest)).text();
}

/** What this tab left unsaved, or else the draft as it is stored. */
export async function openForEditing(artifact: ArtifactSummary): Promise<EditSession> {
  const backup = JSON.parse(sessionStorage.getItem(backupKey(artifact)) ?? 'null') as
    (Typed & { revision: string; kept?: WorkingCopy['kept'] }) | null;
  const { revision, ...typed } = backup ?? {};
  const base = await readStored(artifact, revision);
  return { base, copy: { ...workingCopyOf(base), ...typed } };
}

/** Keeps unsaved work through a reload or a new sign-in. Gives whether the browser had room. */
function backUp(
  artifact: ArtifactSummary,
  revision: string,
  { json, cql, kept }: WorkingCopy,
  stored: WorkingCopy,
): boolean {
  const hasOwnAttachments = Object.entries(kept).some(([note, data]) => stored.kept[note] !== data);
  try {
    sessionStorage.setItem(
      backupKey(artifact),
      JSON.stringify({ revision, json, cql, kept: hasOwnAttachments ? kept : undefined }),
    );
    return true;
  } catch {
    return false;
  }
}

export function useEditing(artifact: ArtifactSummary, opened: EditSession) {
  const [{ base, copy }, setEditing] = useState(opened);
  const [outcome, setOutcome] = useState<Outcome>();
  /** Counts the times that the text was replaced from outside the editors. */
  const [resetCount, setResetCount] = useState(0);
  const [stored, revision] = useMemo(
    () => [workingCopyOf(base), revisionOf(base)] as const,
    [base],
  );
  const isDirty = copy.json !== stored.json || copy.cql !== stored.cql;

  useEffect(() => {
    if (!isDirty || !backUp(artifact, revision, copy, stored))
      sessionStorage.removeItem(backupKey(artifact));
    const warn = (event: Event) => isDirty && event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [copy, stored]);

  function replace(editing: EditSession, next?: Outcome) {
    setEditing(editing);
    setOutcome(next);
    setResetCount((count) => count + 1);
    refetchAll();
  }

  async function reopen(next?: Outcome) {
    const text = await readStored(artifact);
    replace({ base: text, copy: workingCopyOf(text) }, next);
  }

  async function save() {
    const resource = await resourceOf(copy);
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
      const { copy: merged, conflicts } = await rebase(base, copy, theirs);
      replace({ base: theirs, copy: merged }, { kind: 'conflict', conflicts });
      return;
    }
    try {
      // ELM of other CQL would block the release.
      if (copy.cql !== stored.cql && hasElm(resource))
        await storeElm(artifact, saved.updateArtifact.revision);
    } finally {
      await reopen({ kind: 'saved' });
    }
  }

  const change = (typed: Typed) =>
    setEditing((now) => ({ ...now, copy: { ...now.copy, ...typed } }));
  return { copy, isDirty, outcome, resetCount, change, save, discard: () => reopen() };
}
