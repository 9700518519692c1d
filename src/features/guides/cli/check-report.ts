// What `canonry check` says: each problem at its place in the folder.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { JUnitCase } from '../../../api/cli/junit.js';
import type { FileNote } from '../../../fhir/files/note-groups.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { decodeText } from '../../../fhir/text/text.js';
import type { GateReport, PlaceReport, ProblemReport } from '../../../contract/change-sets.js';
import type { GuideFileOnDisk } from '../folder/local-guide.js';
import { locate } from './locate.js';

const PLACES_OF_A_PROBLEM = 20;

/** A file that is refused stops a push, as an unmet gate stops a release. */
export function gateOfFiles(refused: readonly FileNote[]): GateReport {
  const problems = refused.map(({ file, reason: message }): ProblemReport => {
    const [, line, column] = /\bline (\d+)(?:, column (\d+))?/.exec(message) ?? [];
    const path = /^[A-Z]\w+(\.\w+|\[\d+\])+(?=: )/.exec(message)?.[0] ?? null;
    const at =
      line === undefined
        ? { line: null, column: null }
        : { line: Number(line), column: Number(column ?? 1) };
    const places = [{ message, member: null, file, path, quote: null, ...at }];
    return {
      rule: 'refused-file',
      count: 1,
      message: `${file}: ${message}`,
      waivable: false,
      places,
    };
  });
  const met = problems.length === 0;
  return {
    name: 'files',
    met,
    message: met ? 'Every file was read.' : 'Some files are refused.',
    problems,
    waived: [],
  };
}

/** An editor opens no folder, so a test case is put at the file that says what it expects. */
function fileOf({ file, testCase }: PlaceReport, files: readonly GuideFileOnDisk[]): string {
  const inCase =
    testCase === undefined ? [] : files.filter(({ name }) => name.startsWith(`${file ?? ''}/`));
  return (
    (inCase.find(({ name }) => /(report|expect|output)[^/]*$/i.test(name)) ?? inCase[0])?.name ??
    file ??
    '.'
  );
}

/** Gives every place a line and a column, and names its file as it is reached from here. */
export async function locatePlaces(
  gates: readonly GateReport[],
  folder: string,
  files: readonly GuideFileOnDisk[],
): Promise<void> {
  const onDisk = new Map(files.map(({ name, path }) => [name, path]));
  const places = gates.flatMap(({ problems }) => problems.flatMap((problem) => problem.places));
  for (const [file, inFile] of groupedBy(places, (place) => fileOf(place, files))) {
    const path = onDisk.get(file);
    const text =
      path === undefined
        ? ''
        : await readFile(path)
            .then(decodeText)
            .catch(() => '');
    for (const place of inFile)
      Object.assign(place, place.line === null && locate(text, place), {
        file: path !== undefined || file === '.' ? join(folder, file) : file,
      });
  }
}

/** The file and the position say where it is, so the message need not. */
const lineOf = ({ file, line, column, message }: PlaceReport): string =>
  `${file ?? ''}:${line ?? 1}:${column ?? 1}: ${message
    .replace(/^In \w+\/\S+( \(.*?\))?: /, '')
    .replace(/^\S+: CQL line \d+, column \d+: /, '')
    .replace(/\s*\n\s*/g, ' ')}`;

export function linesOfProblem(
  { rule, places, message }: ProblemReport,
  {
    most = PLACES_OF_A_PROBLEM,
    detailsAt,
  }: { most?: number; detailsAt?: (place: PlaceReport) => string[] } = {},
): string[] {
  const shown = places
    .slice(0, most)
    .flatMap((place) => [`${lineOf(place)} [${rule}]`, ...(detailsAt?.(place) ?? [])]);
  const hidden = places.length - most;
  // It has the count and the next step.
  const summary = places.length > 1 ? message : message.split(places[0]?.message ?? '')[1]?.trim();
  return [
    ...shown,
    ...(hidden > 0 ? [`  and ${hidden} more, which --json lists`] : []),
    ...(summary ? [`  ${summary}`] : []),
  ];
}

export const junitCasesOf = (gates: readonly GateReport[]): JUnitCase[] =>
  gates.flatMap(({ name, message, problems }): JUnitCase[] =>
    problems.length === 0
      ? [{ name, log: message }]
      : problems.map((problem, index) => ({
          name: `${name} ${index + 1}: ${problem.rule}`,
          fault: { tag: 'failure', message: problem.message },
          log: linesOfProblem(problem, { most: Infinity }).join('\n'),
        })),
  );
