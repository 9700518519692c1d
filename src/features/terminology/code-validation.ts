import { parameters, parts } from '../../api/shapes/parameters-resource.js';
import { isError, type Finding } from '../../fhir/finding.js';
import type { JsonObject, Resource } from '../../fhir/json.js';
import { operationOutcome } from '../../fhir/outcome.js';
import { canonicalOf } from '../../core/terminology/lookup.js';
import { CodingCheck, type AskedCoding, type CheckOptions } from './coding-check.js';
import type { HeldTerminology } from './held-terminology.js';

const TX_ISSUE_TYPES = 'http://hl7.org/fhir/tools/CodeSystem/tx-issue-type';

export interface CodeQuestion {
  codings: AskedCoding[];
  /** If the codings are those of a CodeableConcept, one member is enough. */
  codeableConcept?: JsonObject | undefined;
}

function ofAlternatives(checks: CodingCheck[], { valueSet, codeSystem }: CheckOptions): Finding[] {
  const hasMember = checks.some(({ isMember }) => isMember);
  const findings = checks.flatMap((check) =>
    check.findings.map((finding): Finding => {
      if (finding.rule === 'not-in-vs') {
        return { ...finding, severity: 'information', rule: 'this-code-not-in-vs' };
      }
      return hasMember && finding.rule === 'not-found'
        ? { ...finding, severity: 'warning' }
        : finding;
    }),
  );
  if (checks.some(({ isMember }) => isMember !== false)) return findings;
  const message = `None of the codes is in ${canonicalOf(valueSet ?? codeSystem ?? {})}.`;
  return [{ severity: 'error', code: 'code-invalid', rule: 'not-in-vs', message }, ...findings];
}

function partsOf({ coding, system, edition, concept, display, isInactive }: CodingCheck) {
  const status = isInactive && concept ? edition?.statusOf(concept) : undefined;
  return [
    ...parts('display', 'String', display),
    ...parts('code', 'Code', coding.code),
    ...parts('normalized-code', 'Code', concept?.code === coding.code ? undefined : concept?.code),
    ...parts('system', 'Uri', system),
    ...parts('version', 'String', edition?.version),
    ...parts('inactive', 'Boolean', isInactive || undefined),
    ...parts('status', 'Code', status),
  ];
}

/** The answer of `$validate-code`. What cannot be told is false, with the issue `not-found`. */
export async function validateCode(
  { codings, codeableConcept }: CodeQuestion,
  held: HeldTerminology,
  options: CheckOptions,
): Promise<Resource> {
  const { valueSet } = options;
  // A value set may look broken until all that it needs has been fetched.
  if (valueSet) await held.settled(() => held.expander({ onlyCodes: [] }).codesOf(valueSet));
  const checks = await held.settled(() => codings.map((it) => new CodingCheck(it, held, options)));
  const findings = codeableConcept
    ? ofAlternatives(checks, options)
    : checks.flatMap((check) => check.findings);
  const member = checks.find(({ isMember }) => isMember);
  const shown = codeableConcept ? member : checks[0];
  const told = findings.filter(({ rule }) => rule !== 'this-code-not-in-vs');
  return parameters([
    ...parts('result', 'Boolean', member !== undefined && !findings.some(isError)),
    ...parts('message', 'String', told.map(({ message }) => message).join(' ')),
    ...(shown ? partsOf(shown) : []),
    ...(codeableConcept
      ? [{ name: 'codeableConcept', valueCodeableConcept: codeableConcept }]
      : []),
    ...(findings.length > 0
      ? [{ name: 'issues', resource: operationOutcome(findings, TX_ISSUE_TYPES) }]
      : []),
    ...checks.flatMap(({ unheld }) =>
      parts(
        `x-${unheld?.isCause ? 'caused-by-' : ''}unknown-system`,
        'Canonical',
        unheld?.canonical,
      ),
    ),
  ]);
}
