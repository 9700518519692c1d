import { printLine } from '../../../api/cli/output.js';
import { summaryOf, type ImportReport } from '../../../fhir/files/import-report.js';
import { detailOf, EXAMPLES, groupNotes, type NoteGroup } from '../../../fhir/files/note-groups.js';

/** Each is something that the user has to act on. */
const REFUSALS_SHOWN = 20;

function printGroup(label: string, group: NoteGroup): void {
  const { cause, notes, nextStep } = group;
  const indent = ' '.repeat(label.length + 2);
  printLine(`${label}  ${notes.length} times: ${cause}`);
  const shown = notes.slice(0, label === 'refused' ? REFUSALS_SHOWN : EXAMPLES);
  for (const note of shown)
    printLine(`${indent}  ${[note.file, detailOf(group, note)].filter(Boolean).join(': ')}`);
  if (shown.length < notes.length) printLine(`${indent}  and ${notes.length - shown.length} more`);
  if (nextStep !== undefined) printLine(indent + nextStep);
}

/** Notes that many files share are printed once, with their count and a few examples. */
export function printNotes(report: Pick<ImportReport, 'ignored' | 'warnings' | 'refused'>): void {
  const lists = { ignored: report.ignored, warning: report.warnings, refused: report.refused };
  for (const [label, notes] of Object.entries(lists)) {
    const { groups, rest } = groupNotes(notes);
    for (const group of groups) printGroup(label, group);
    for (const { file, reason } of rest) printLine(`${label}  ${file}: ${reason}`);
  }
}

export function printReport(report: ImportReport, heading?: string): void {
  printNotes(report);
  printLine(`${heading === undefined ? '' : `${heading}: `}${summaryOf(report)}.`);
}
