// Which files under a guide's tests make up which case. It goes by paths alone.
import { posix } from 'node:path';
import type { FileNote } from '../../../../fhir/files/note-groups.js';
import { counted } from '../../../../fhir/finding.js';
import { groupedBy } from '../../../../fhir/grouping.js';
import type { Layout, TestPlace } from '../layout.js';

export interface CaseFolder {
  name: string;
  /** Of the folder, or of the one file that is the case. */
  path: string;
  files: string[];
}

/** The cases of one Library or Measure. */
export interface Suite extends Pick<TestPlace, 'type'> {
  name: string;
  path: string;
  cases: CaseFolder[];
}

export interface TestFiles {
  suites: Suite[];
  /** The files that are in no case. */
  loose: string[];
}

type Placed = TestPlace & { path: string };

const isInCaseFolder = ({ steps }: Placed): boolean => steps.length > 2;

/** Where there is no folder for any case, each file may be one. */
function casesAmong(files: readonly Placed[], suitePath: string): CaseFolder[] {
  const foldered = files.filter(isInCaseFolder);
  if (foldered.length === 0)
    return files.map(({ path }) => ({ name: posix.parse(path).name, path, files: [path] }));
  return [...groupedBy(foldered, ({ steps }) => steps[1] ?? '')].map(([name, own]) => ({
    name,
    path: `${suitePath}/${name}`,
    files: own.map(({ path }) => path),
  }));
}

export function sortTestFiles(paths: readonly string[], layout: Layout): TestFiles {
  const placed = paths.flatMap((path) => {
    const place = layout.isTestFile(path) ? layout.testPlaceOf(path) : undefined;
    return place ? { ...place, path } : [];
  });
  const bySuite = groupedBy(
    placed.filter(({ steps }) => steps.length > 1),
    ({ root, steps }) => `${root}/${steps[0] ?? ''}`,
  );
  const suites = [...bySuite].map(([path, files]) => ({
    name: posix.basename(path),
    path,
    type: files[0]?.type,
    cases: casesAmong(files, path),
  }));
  const taken = new Set(filesOf(suites));
  return { suites, loose: placed.map(({ path }) => path).filter((path) => !taken.has(path)) };
}

export const filesOf = (suites: readonly Suite[]): string[] =>
  suites.flatMap(({ cases }) => cases.flatMap(({ files }) => files));

/** One note for all: some tools leave thousands. */
export function noteOnLoose(loose: readonly string[]): FileNote[] {
  const [first] = loose;
  if (first === undefined) return [];
  const others = loose.length > 1 ? `, and ${counted(loose.length - 1, 'more file')}` : '';
  const reason = "Files that are in no case's folder are passed over.";
  return [{ file: first + others, reason }];
}
