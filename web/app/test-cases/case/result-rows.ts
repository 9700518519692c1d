import { groupedBy } from '../../../../src/fhir/grouping';
import { textOfResult } from '../case-text';
import type { CaseResult } from './case-query';

export type Place = Pick<CaseResult['actual'][number], 'what' | 'group' | 'stratum'>;

export interface ResultRow {
  what: string;
  expected?: string;
  actual?: string;
  differs?: boolean;
}

/** The results of one group or one stratum, or all those of a Library. */
export interface ResultSection {
  title: string;
  isStratum: boolean;
  rows: ResultRow[];
}

export function sectionTitleOf({ group, stratum }: Place): string {
  return [group && `Group ${group}`, stratum && `Stratum ${stratum}`].filter(Boolean).join(' · ');
}

/** Pairs what is expected with what came. Only the server says whether they differ. */
export function resultSections(result: CaseResult): ResultSection[] {
  const { actual, expected, differences } = result;
  const rows = new Map<string, Place & ResultRow>();
  function add({ what, group, stratum }: Place, cells: Partial<ResultRow>) {
    const key = JSON.stringify([what, group, stratum]);
    rows.set(key, { ...rows.get(key), what, group, stratum, ...cells });
  }
  for (const it of actual) add(it, { actual: textOfResult(it.value) });
  for (const it of expected) add(it, { expected: textOfResult(it.value) });
  for (const it of differences)
    add(it, {
      expected: textOfResult(it.expected),
      actual: textOfResult(it.actual),
      differs: true,
    });
  return [...groupedBy(rows.values(), sectionTitleOf)].map(([title, alike]) => ({
    title,
    isStratum: alike.some(({ stratum }) => stratum !== null),
    rows: alike,
  }));
}
