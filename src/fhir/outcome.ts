import { describeFinding, type Finding } from './finding.js';
import { asObject, asString, objectsIn, type JsonObject, type Resource } from './json.js';

const RULE_SYSTEM = 'urn:canonry:rule';
const ISSUE_EXTENSION = 'http://hl7.org/fhir/StructureDefinition/operationoutcome-issue-';

const ALL_IS_WELL: Finding = {
  severity: 'information',
  code: 'informational',
  message: 'No findings.',
};

export function operationOutcome(findings: readonly Finding[], system = RULE_SYSTEM): Resource {
  return {
    resourceType: 'OperationOutcome',
    issue: (findings.length > 0 ? findings : [ALL_IS_WELL]).map((finding) => ({
      extension: finding.position && [
        { url: `${ISSUE_EXTENSION}line`, valueInteger: finding.position.line },
        { url: `${ISSUE_EXTENSION}col`, valueInteger: finding.position.column },
      ],
      severity: finding.severity,
      code: finding.code,
      details: {
        coding: finding.rule === undefined ? undefined : [{ system, code: finding.rule }],
        text: finding.message,
      },
      diagnostics: describeFinding(finding),
      expression: finding.path === undefined ? undefined : [finding.path],
    })),
  };
}

/** The reverse of `operationOutcome`. */
export const findingsIn = (outcome: JsonObject): Finding[] =>
  objectsIn(outcome.issue)
    .map(({ severity, code, details, expression }) => ({
      severity: severity as Finding['severity'],
      code: asString(code) ?? '',
      rule: asString(objectsIn(asObject(details)?.coding)[0]?.code),
      path: asString([expression].flat()[0]),
      message: asString(asObject(details)?.text) ?? '',
    }))
    .filter(({ message }) => message !== ALL_IS_WELL.message);
