import type { Finding } from '../../../fhir/finding.js';
import { labelOf } from '../../../fhir/release.js';
import { hl7ConformanceOf } from '../definitions/hl7-conformance.js';
import type { ElementNode } from '../element-node.js';
import { FindingCollector } from '../finding-collector.js';
import type { Invariant } from '../invariants/invariant.js';
import { hl7Evaluator, reportResult } from '../invariants/invariants.js';
import { hasOnlyAnId, NATIVE_INVARIANTS } from '../invariants/native-invariants.js';
import { ProfileChecker } from '../profiles/profile-check.js';
import { checkBinding } from '../terminology/bindings.js';
import { isAlike } from './alike-siblings.js';
import { baseRulesOf } from './base-rules.js';
import { checkExtension, definitionUrlOf } from './extensions.js';
import { checkTargets } from './references.js';

function checkInvariant(node: ElementNode, invariant: Invariant, report: FindingCollector): void {
  const native = NATIVE_INVARIANTS.get(invariant.key);
  if (native === undefined) {
    reportResult(node, invariant, hl7Evaluator.evaluate(node, invariant.expression), report);
    return;
  }
  for (const { at, message, isMinor } of native(node)) {
    const severity = isMinor ? 'warning' : invariant.severity;
    report.add({ severity, code: 'invariant', rule: invariant.key, path: at.path, message });
  }
}

/** Checks what the base spec says beyond structure, and HL7's own extensions. */
export function checkBaseRules(root: ElementNode): Finding[] {
  const { fhir } = root.definitions;
  const hl7 = hl7ConformanceOf(fhir);
  const checker = new ProfileChecker(hl7);
  const [report, ofExtensions] = [new FindingCollector(), new FindingCollector()];
  const spec = `FHIR ${labelOf(fhir)}`;
  const findingCount = () => report.findings.length + ofExtensions.findings.length;
  function check(node: ElementNode): void {
    if (hasOnlyAnId(node)) {
      const message = 'An element needs a value or children, not only an id.';
      report.add({ severity: 'error', code: 'invariant', rule: 'ele-1', path: node.path, message });
    }
    const { invariants, valueSet, targets, profile } = baseRulesOf(node);
    for (const invariant of invariants) checkInvariant(node, invariant, report);
    if (valueSet !== undefined) checkBinding(node, valueSet, hl7.codesOf({ valueSet }), report);
    if (targets !== undefined) checkTargets(node, targets, spec, report);
    if (profile !== undefined) report.addAll(checker.closest(node, hl7.editionsOf(profile)));
    const url = definitionUrlOf(node);
    if (url !== undefined && hl7.definesExtension(url))
      checkExtension(node, url, checker, ofExtensions);
    let faultless: ElementNode | undefined;
    for (const child of node.children) {
      if (faultless !== undefined && isAlike(child, faultless)) continue;
      const before = findingCount();
      check(child);
      faultless = findingCount() === before ? child : undefined;
    }
  }
  check(root);
  return [
    ...report.findings,
    ...ofExtensions.findings.map((finding) => ({ ...finding, ofProfile: true as const })),
  ];
}
