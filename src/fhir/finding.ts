export type Severity = 'error' | 'warning' | 'information';

/** One thing that is wrong with, or worth knowing about, a resource or a request. */
export interface Finding {
  severity: Severity;
  /** A code of FHIR's issue-type code system. */
  code: string;
  /** The key of the rule that was broken, such as `cardinality` or `dom-3`. */
  rule?: string;
  /** The element, as FHIRPath: `Library.content[0].data`. */
  path?: string;
  /** The place in the text of the attachment at `path`, counted from 1. */
  position?: { line: number; column: number };
  message: string;
  /** The message without its place, where that is in the message. It groups findings of one cause. */
  cause?: string;
  /** It is against a profile, as an extension's definition is, and so refuses no draft. */
  ofProfile?: true;
}

export const isError = (finding: Pick<Finding, 'severity'>): boolean =>
  finding.severity === 'error';

export const describeFinding = ({ path, message }: Finding): string =>
  path === undefined ? message : `${path}: ${message}`;

const FINDINGS_IN_A_SENTENCE = 5;

export function describeFindings(findings: readonly Finding[]): string {
  const shown = findings.slice(0, FINDINGS_IN_A_SENTENCE).map(describeFinding).join(' ');
  const hidden = findings.length - FINDINGS_IN_A_SENTENCE;
  return hidden > 0 ? `${shown} And ${hidden} more.` : shown;
}

/** A user's text as it appears in a message: quoted, and cut if it is long. */
export const quoted = (text: string): string =>
  JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;
