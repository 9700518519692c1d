import { printLine } from '../../../api/cli/output.js';
import { summaryOf, type ImportReport } from '../import/import-report.js';

export function printReport(report: ImportReport, heading?: string): void {
  const groups = { ignored: report.ignored, warning: report.warnings, refused: report.refused };
  for (const [label, notes] of Object.entries(groups)) {
    for (const { file, reason } of notes) printLine(`${label}  ${file}: ${reason}`);
  }
  printLine(`${heading === undefined ? '' : `${heading}: `}${summaryOf(report)}.`);
}
