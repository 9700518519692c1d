import { printLine } from '../../../api/cli/output.js';
import { summaryOf, type ImportReport } from '../import/import-report.js';

export function printNotes(report: Pick<ImportReport, 'ignored' | 'warnings' | 'refused'>): void {
  const groups = { ignored: report.ignored, warning: report.warnings, refused: report.refused };
  for (const [label, notes] of Object.entries(groups)) {
    for (const { file, reason } of notes) printLine(`${label}  ${file}: ${reason}`);
  }
}

export function printReport(report: ImportReport, heading?: string): void {
  printNotes(report);
  printLine(`${heading === undefined ? '' : `${heading}: `}${summaryOf(report)}.`);
}
