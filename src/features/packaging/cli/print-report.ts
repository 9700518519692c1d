import { printLine } from '../../../api/cli/output.js';
import { detailOf, EXAMPLES, groupNotes, type NoteGroup } from '../../../fhir/note-groups.js';
import { summaryOf, type ImportReport } from '../import/import-report.js';

function printGroup(label: string, group: NoteGroup): void {
  const { cause, notes, nextStep } = group;
  const indent = ' '.repeat(label.length + 2);
  printLine(`${label}  ${notes.length} times: ${cause}`);
  for (const note of notes.slice(0, EXAMPLES))
    printLine(`${indent}  ${[note.file, detailOf(group, note)].filter(Boolean).join(': ')}`);
  printLine(`${indent}  and ${notes.length - EXAMPLES} more`);
  if (nextStep !== undefined) printLine(indent + nextStep);
}

/** Notes that many files share are printed once, with their count and a few examples. */
export function printReport(report: ImportReport, heading?: string): void {
  const lists = { ignored: report.ignored, warning: report.warnings, refused: report.refused };
  for (const [label, notes] of Object.entries(lists)) {
    const { groups, rest } = groupNotes(notes);
    for (const group of groups) printGroup(label, group);
    for (const { file, reason } of rest) printLine(`${label}  ${file}: ${reason}`);
  }
  printLine(`${heading === undefined ? '' : `${heading}: `}${summaryOf(report)}.`);
}
