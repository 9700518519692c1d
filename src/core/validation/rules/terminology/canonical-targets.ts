import { asString } from '../../../../fhir/json.js';
import { isSupplement } from '../../../terminology/code-system.js';
import { isTerminologyType, type TerminologyType } from '../../../terminology/lookup.js';
import { baseRulesOf } from '../../base/base-rules.js';
import { HL7_DEFINITIONS } from '../../definitions/canonicals.js';
import type { ElementNode } from '../../element-node.js';
import { shortened } from '../../finding-collector.js';
import { reporterOf } from '../reporter.js';
import type { Rule } from '../rule.js';

const SUPPLEMENT = `${HL7_DEFINITIONS}valueset-supplement`;
const TARGETS_OF_EXTENSIONS = new Map<unknown, TerminologyType>([
  [SUPPLEMENT, 'CodeSystem'],
  [`${HL7_DEFINITIONS}valueset-system`, 'CodeSystem'],
  [`${HL7_DEFINITIONS}elementdefinition-maxValueSet`, 'ValueSet'],
  [`${HL7_DEFINITIONS}elementdefinition-minValueSet`, 'ValueSet'],
  [`${HL7_DEFINITIONS}questionnaire-unitValueSet`, 'ValueSet'],
]);
/** The rules for these say the same in their own words. */
const CHECKED_APART = /^(ValueSet\.compose\.include|ElementDefinition\.binding|CodeSystem)$/;

function targetOf(node: ElementNode): TerminologyType | undefined {
  const { type = '', object } = node.parent ?? {};
  if (type === 'Extension') return TARGETS_OF_EXTENSIONS.get(object?.url);
  const [target = '', other] = baseRulesOf(node).targets ?? [];
  return isTerminologyType(target) && !other && !CHECKED_APART.test(type) ? target : undefined;
}

/** A code system and the value set of its codes have like urls, and are easily taken for each other. */
export const checkCanonicalTarget: Rule = (node, context) => {
  const [canonical, wanted] = [asString(node.value), targetOf(node)];
  if (!canonical || canonical.startsWith('#') || wanted === undefined) return;
  const { terminology } = context.checker.conformance;
  const say = (fault: string) =>
    reporterOf(context, 'canonical', 'value')(node, `${shortened(canonical)} ${fault}.`);
  const found = terminology(wanted, canonical);
  if (found !== undefined) {
    if (node.parent?.object?.url === SUPPLEMENT && !isSupplement(found)) say('is no supplement');
  } else if (wanted === 'ValueSet') {
    if (terminology('CodeSystem', canonical)) say('is a code system, not a value set');
  } else if (terminology('ValueSet', canonical)) {
    say('is a value set, not a code system');
  }
};
