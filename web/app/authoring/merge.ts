import { applyPatch, structuredPatch } from 'diff';
import {
  stringifyIndented,
  stringifyJson,
  stringifySorted,
  type Json,
  type Resource,
} from '../../../src/fhir/json';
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
): Promise<{ copy: WorkingCopy; conflicts: MergeConflict[] }> {
  const [baseCopy, theirCopy] = [workingCopyOf(baseText), workingCopyOf(theirText)];
  const [base, theirs] = [parseExactly(baseText), parseExactly(theirText)];
  // The CQL is merged line by line below, so here it counts as untouched.
  const typed = await resourceOf({ ...mine, cql: undefined });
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
  const cql =
    mine.cql === undefined
      ? theirCopy.cql
      : mergeText(baseCopy.cql ?? '', mine.cql, theirCopy.cql ?? '');
  if (cql === false) conflicts.push({ what: 'CQL', theirs: theirCopy.cql ?? '' });
  return {
    copy: { ...workingCopyOf(stringifyJson(merged)), cql: cql === false ? mine.cql : cql },
    conflicts,
  };
}
