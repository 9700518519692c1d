import type { Change } from '../../contract/differences.js';
import { formatCanonical } from '../../versioning/canonical.js';
import { withoutDraftSuffix } from '../../versioning/status.js';

/** A draft's url, the version of its last release, and its own. */
export interface VersionMove {
  url: string;
  from: string;
  to: string;
}

const linesMarked = (patch: string, mark: string): string[] =>
  patch.split('\n').flatMap((line) => (line.startsWith(mark) ? line.slice(1) : []));

/** Source text quotes a version, and leaves out a draft's suffix. */
function onlyQuotesMove(patch: string, moves: readonly VersionMove[]): boolean {
  const [removed, added] = [linesMarked(patch, '-'), linesMarked(patch, '+')];
  const isMoved = (line: string, index: number) =>
    moves.some(
      ({ from, to }) =>
        line.replace(`'${from}'`, () => `'${withoutDraftSuffix(to)}'`) === added[index],
    );
  return removed.length === added.length && removed.every(isMoved);
}

/** Whether a change only names the new version of one of the drafts that move together. */
export function isVersionMove(
  { path, before, after, lines }: Change,
  moves: readonly VersionMove[],
): boolean {
  if (/^\w+\.version$/.test(path)) return true;
  if (path.endsWith('.data')) return lines !== undefined && onlyQuotesMove(lines, moves);
  return moves.some(
    ({ url, from, to }) =>
      (before === url || before === formatCanonical(url, from)) &&
      after === formatCanonical(url, to),
  );
}
