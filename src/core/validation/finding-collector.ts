import type { Finding } from '../../fhir/finding.js';

const MAX_FINDINGS_PER_RULE = 100;

/** Collects findings, each once, and no more of one rule than a person would read. */
export class FindingCollector {
  readonly findings: Finding[] = [];
  private readonly seen = new Set<string>();
  private readonly counts = new Map<string, number>();

  /** Findings with the same `identity` are reported once. */
  add(finding: Finding, identity = `${finding.path ?? ''} ${finding.message}`): void {
    const kind = `${finding.severity} ${finding.rule ?? ''}`;
    const count = this.counts.get(kind) ?? 0;
    if (count >= MAX_FINDINGS_PER_RULE || this.seen.has(`${kind} ${identity}`)) return;
    this.seen.add(`${kind} ${identity}`);
    this.counts.set(kind, count + 1);
    this.findings.push(finding);
  }

  hasRoomFor(severity: Finding['severity'], rule: string): boolean {
    return (this.counts.get(`${severity} ${rule}`) ?? 0) < MAX_FINDINGS_PER_RULE;
  }

  addAll(findings: readonly Finding[]): void {
    for (const finding of findings) {
      // What could not be checked is said once, not at every element that it concerns.
      this.add(finding, finding.code === 'not-supported' ? finding.message : undefined);
    }
  }

  /** Says once that something could not be checked, at the first element that it concerns. */
  notChecked(finding: Omit<Finding, 'code'>): void {
    this.add({ ...finding, code: 'not-supported' }, finding.message);
  }
}

const MAX_LISTED = 12;

/** Alternatives as they read in a sentence: `a, b or c`. */
export function eitherOf(names: readonly string[]): string {
  if (names.length > MAX_LISTED) {
    return `${names.slice(0, MAX_LISTED).join(', ')} or ${names.length - MAX_LISTED} others`;
  }
  const last = names.at(-1) ?? 'nothing';
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${last}` : last;
}

export const shortened = (text: string, length = 300): string =>
  text.length > length ? `${text.slice(0, length)}…` : text;
