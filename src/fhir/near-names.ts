import { quoted } from './finding.js';

const MOST_SUGGESTED = 3;
/** Comparing takes time by the product of two lengths. */
const COMPARED_LENGTH = 200;

const lettersOf = (name: string): string =>
  name
    .slice(0, COMPARED_LENGTH)
    .toLowerCase()
    .replace(/[\s_.-]/g, '');

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 0; row < a.length; row++) {
    const current = [row + 1];
    for (let column = 0; column < b.length; column++) {
      const replaced = (above[column] ?? 0) + Number(a[row] !== b[column]);
      current.push(Math.min(replaced, (above[column + 1] ?? 0) + 1, (current[column] ?? 0) + 1));
    }
    above = current;
  }
  return above[b.length] ?? 0;
}

/** The names that may have been meant, nearest first: misspellings, and longer or shorter forms. */
export function nearNames(wanted: string, names: Iterable<string>): string[] {
  const a = lettersOf(wanted);
  return [...new Set(names)]
    .flatMap((name) => {
      const b = lettersOf(name);
      const distance = editDistance(a, b);
      const isPart = Math.min(a.length, b.length) >= 4 && (a.includes(b) || b.includes(a));
      return isPart || distance <= Math.max(1, a.length / 3) ? { name, distance } : [];
    })
    .sort((x, y) => x.distance - y.distance)
    .slice(0, MOST_SUGGESTED)
    .map(({ name }) => name);
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(wanted: string, names: Iterable<string>): string {
  const near = nearNames(wanted, names);
  return near.length === 0 ? '' : ` Did you mean ${near.map(quoted).join(' or ')}?`;
}
