import type { Clause } from '../../../contract/test-results.js';
import type { CaseDetails } from '../../../core/evaluation/case-result.js';
import { ownEntry } from '../../../fhir/json.js';
import type { TestedLibrary } from './logic.js';

export interface Coverage {
  covered: number;
  total: number;
  /** Rounded down to a tenth, so that 100 means all. Null if there is no clause. */
  percent: number | null;
}

export interface CoveredLibrary extends Omit<TestedLibrary, 'clauses'> {
  clauses: (Clause & { covered: boolean })[];
  coverage: Coverage;
}

const coverageOf = (covered: number, total: number): Coverage => ({
  covered,
  total,
  percent: total === 0 ? null : Math.floor((1000 * covered) / total) / 10,
});

export const sumOfCoverages = (parts: readonly { coverage: Coverage }[]): Coverage =>
  coverageOf(
    parts.reduce((sum, { coverage }) => sum + coverage.covered, 0),
    parts.reduce((sum, { coverage }) => sum + coverage.total, 0),
  );

/** Marks the clauses that any of some cases has covered. */
export const coveredLibraries = (
  libraries: readonly TestedLibrary[],
  byCase: readonly CaseDetails['covered'][],
): CoveredLibrary[] =>
  libraries.map((library) => {
    const hit = new Set<number>();
    for (const covered of byCase) for (const at of ownEntry(covered, library.id) ?? []) hit.add(at);
    return {
      ...library,
      clauses: library.clauses.map((clause, at) => ({ ...clause, covered: hit.has(at) })),
      coverage: coverageOf(hit.size, library.clauses.length),
    };
  });
