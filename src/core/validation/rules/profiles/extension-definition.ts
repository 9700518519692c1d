import { definitionsOf } from '../../../../fhir/definitions.js';
import { quoted } from '../../../../fhir/finding.js';
import { asString, stringsIn } from '../../../../fhir/json.js';
import { FHIR_RELEASES, labelOf } from '../../../../fhir/release.js';
import { HL7_DEFINITIONS, urlOf } from '../../definitions/canonicals.js';
import type { ElementNode } from '../../element-node.js';
import { isForVersion } from '../../profiles/extension-contexts.js';
import { buildProfile } from '../../profiles/profile.js';
import { reporterOf, type Reporter } from '../reporter.js';
import type { Rule, RuleContext } from '../rule.js';
import { mayExist, typesAt } from './spec-elements.js';

function checkContext(
  context: ElementNode,
  { fhirPathFault, checker }: RuleContext,
  fault: Reporter,
) {
  const { object = {}, definitions } = context;
  const expression = asString(object.expression);
  if (expression === undefined || !isForVersion(object, definitions.fhir)) return;
  const subject = `The context ${quoted(expression)}`;
  if (object.type === 'fhirpath') {
    const reason = fhirPathFault({ expression });
    if (reason !== undefined) fault(context, `${subject} ${reason}`);
  } else if (object.type === 'extension') {
    if (!expression.includes(':')) fault(context, `${subject} is not the url of an extension.`);
  } else if (!expression.includes('/') && !mayExist(expression, definitions)) {
    // Such as SimpleQuantity, which is a profile.
    if (
      checker.conformance.editionsOf(HL7_DEFINITIONS + (expression.split('.')[0] ?? ''))[0]?.root
        .children.size
    )
      return;
    // One definition often serves several FHIR versions.
    const isElsewhere = FHIR_RELEASES.some((fhir) => mayExist(expression, definitionsOf(fhir)));
    const message = `${subject} is no element of FHIR ${labelOf(definitions.fhir)}.`;
    fault(context, message, isElsewhere ? 'warning' : 'error');
  }
}

/** The types of the elements that it may stand on, if all are known. */
function hostTypesOf(contexts: ElementNode[]): string[] | undefined {
  const types = contexts.map(({ object = {}, definitions }) => {
    const path = object.type === 'element' ? asString(object.expression) : undefined;
    return path === undefined ? undefined : typesAt(path, definitions);
  });
  return types.every((it) => Array.isArray(it)) ? [...new Set(types.flat())] : undefined;
}

function checkShape({ object = {}, path }: ElementNode, fault: Reporter): void {
  const { url, baseDefinition } = object;
  if (urlOf(asString(baseDefinition) ?? '') !== `${HL7_DEFINITIONS}Extension`) return;
  const { children } = buildProfile(
    { structureDefinition: object, userSupplied: true },
    () => undefined,
  ).root;
  const fixed = children.get('url')?.fixed ?? children.get('url')?.patterns[0];
  if (typeof url === 'string' && fixed !== url) {
    const instead = typeof fixed === 'string' ? `, not to ${quoted(fixed)}` : '';
    fault({ path: `${path}.url` }, `An extension must fix Extension.url to its own url${instead}.`);
  }
  const parts = children.get('extension');
  const needsParts = parts && [parts, ...parts.slices.values()].some(({ min }) => min > 0);
  if (needsParts && [...children].some(([name, { min }]) => name.startsWith('value') && min > 0)) {
    fault({ path }, 'This extension requires both a value and parts, but none may have both.');
  }
}

export const checkExtensionDefinition: Rule = (node, context) => {
  const fault = reporterOf(context, 'extension-definition');
  const { type, derivation, contextInvariant } = node.object ?? {};
  const contexts = node.childrenNamed('context');
  if (type !== 'Extension') {
    if (contexts.length > 0)
      fault({ path: `${node.path}.context` }, 'Only an extension has a context.');
    return;
  }
  for (const it of contexts) checkContext(it, context, fault);
  const types = contextInvariant === undefined ? undefined : hostTypesOf(contexts);
  for (const expression of stringsIn(contextInvariant)) {
    context.checker.conformance.spend(types?.length ?? 0);
    const reason = context.fhirPathFault({ expression, types });
    if (reason !== undefined)
      fault({ path: `${node.path}.contextInvariant` }, `${quoted(expression)} ${reason}`);
  }
  if (derivation === 'constraint') checkShape(node, fault);
};
