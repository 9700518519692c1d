import { groupedBy } from '../../../src/fhir/grouping';
import { inWords } from '../ui/format-text';

interface Finding {
  severity: string;
  message: string;
  rule: string | null;
}

export interface FindingGroup<Member> {
  severity: string;
  /** What its members have in common. */
  title: string;
  /** Whether all have the same message, which is then the title. */
  isOneMessage: boolean;
  members: Member[];
}

const SEVERITIES = ['fatal', 'error', 'warning', 'information'];

const TITLES = new Map(
  Object.entries({
    binding: 'Codes that are not in the required value set',
    'binding-not-checked': 'Codes that could not be checked',
    'binding-extensible': 'Codes that are not in the extensible value set',
    'code-unknown': 'Codes that their code system does not have',
    'code-syntax': 'Codes that are malformed',
    'code-display': 'Displays that are not those of their codes',
    'code-inactive': 'Codes that are inactive',
    'code-not-checked': 'Code systems that are not held here, and so were not checked',
    cardinality: 'Elements with too few or too many values',
    primitive: 'Values that are malformed',
    'profile-not-found': 'Profiles that are not stored here, and so were not checked',
    'missing-dependency': 'Dependencies that are not stored here',
    'reference-target': 'References to the wrong type of resource',
    'message-reference': 'References that lead to no entry of the Bundle',
    'message-focus-count': 'Too few or too many resources of a type',
    'message-focus-type': 'Resources of a type that the definition does not list',
  }),
);

/** One group for each rule and severity, the gravest first. */
export function findingGroups<Member extends Finding>(
  findings: readonly Member[],
): FindingGroup<Member>[] {
  const groups = groupedBy(
    findings,
    ({ severity, rule, message }) => `${severity} ${rule ?? message}`,
  );
  return [...groups.values()]
    .map((members) => {
      const { severity, rule, message } = members[0] as Member;
      const isOneMessage = members.every((it) => it.message === message);
      const title = isOneMessage ? message : (TITLES.get(rule ?? '') ?? inWords(rule ?? ''));
      return { severity, title, isOneMessage, members };
    })
    .sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
}
