import { applyPatch, structuredPatch } from 'diff';
import {
  stringifyIndented,
  stringifyJson,
  stringifySorted,
  type Json,
  type Resource,
} from '../../../src/fhir/json';
import type { SourceEditor } from '../kinds/kind';
import { parseExactly } from './exact-json';
import { resourceOf, workingCopyOf, type WorkingCopy } from './working-copy';

/** Where both changed the same thing: the editor keeps mine, and shows theirs beside it. */
export interface MergeConflict {
  what: string;
  theirs: string;
}

const same = (a: Json | undefined, b: Json | undefined): boolean =>
  stringifySorted(a ?? null) === stringifySorted(b ?? null);

function mergeText(base: string, mine: string, theirs: string): string | false {
  if (mine === base || mine === theirs) return theirs;
  return applyPatch(theirs, structuredPatch('', '', base, mine, '', '', { context: 1 }));
}

/** Carries what was typed over to a revision that someone else saved meanwhile. */
export async function rebase(
  baseText: string,
  mine: WorkingCopy,
  theirText: string,
  editor: SourceEditor | undefined,
): Promise<{ copy: WorkingCopy; conflicts: MergeConflict[] }> {
  const [baseCopy, theirCopy] = [workingCopyOf(baseText, editor), workingCopyOf(theirText, editor)];
  const [base, theirs] = [parseExactly(baseText), parseExactly(theirText)];
  // The source is merged line by line below, so here it counts as untouched.
  const typed = await resourceOf({ ...mine, source: undefined }, editor);
  const merged: Resource = { ...theirs };
  const conflicts: MergeConflict[] = [];
  for (const name of new Set([...Object.keys(base), ...Object.keys(typed)])) {
    if (same(typed[name], base[name]) || same(typed[name], theirs[name])) continue;
    merged[name] = typed[name];
    if (same(theirs[name], base[name])) continue;
    const shown = parseExactly(theirCopy.json)[name];
    conflicts.push({
      what: name,
      theirs: typeof shown === 'string' ? shown : stringifyIndented(shown),
    });
  }
  const source =
    mine.source === undefined
      ? theirCopy.source
      : mergeText(baseCopy.source ?? '', mine.source, theirCopy.source ?? '');
  if (editor && source === false)
    conflicts.push({ what: editor.label, theirs: theirCopy.source ?? '' });
  return {
    copy: {
      ...workingCopyOf(stringifyJson(merged), editor),
      source: source === false ? mine.source : source,
    },
    conflicts,
  };
}
