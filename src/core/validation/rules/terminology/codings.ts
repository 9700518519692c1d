import { quoted } from '../../../../fhir/finding.js';
import { asString } from '../../../../fhir/json.js';
import { LANGUAGES, MEDIA_TYPES, syntaxFault } from '../../../terminology/code-syntax.js';
import { hl7CodesOf } from '../../../terminology/hl7-terminology.js';
import { baseRulesOf } from '../../base/base-rules.js';
import { MODEL_INFO_TYPES } from '../../definitions/canonicals.js';
import type { ElementNode } from '../../element-node.js';
import { checkBinding } from '../../terminology/bindings.js';
import type { Rule, RuleContext } from '../rule.js';
import { NamedSystem, type WrittenCode } from './codes.js';

export const systemAt = (
  node: ElementNode,
  url: string,
  version: unknown,
  { checker }: RuleContext,
): NamedSystem =>
  new NamedSystem(
    url,
    asString(version),
    checker.conformance.terminology,
    node.rootResource.object,
  );

/** Reports what is wrong with the code that `node` holds. Errors may be lowered to warnings. */
export function checkCodeAt(
  node: ElementNode,
  system: NamedSystem,
  written: WrittenCode,
  { report }: RuleContext,
  isWarning: (rule: string | undefined) => boolean = () => false,
): void {
  const language = asString(node.resource.object?.language ?? node.rootResource.object?.language);
  const suggests = report.hasRoomFor('error', 'code-unknown') && !isWarning('code-unknown');
  for (const finding of system.check({ language, ...written }, { suggests })) {
    const path = `${node.path}.${finding.rule === 'code-display' ? 'display' : 'code'}`;
    report.add({ ...finding, path, ...(isWarning(finding.rule) && { severity: 'warning' }) });
  }
}

/** Whether the base specification's binding has refused this very code already. */
function isRefusedByBinding(node: ElementNode, system: string, code: string, context: RuleContext) {
  const bound = node.parent?.type === 'CodeableConcept' ? node.parent : node;
  const { valueSet } = baseRulesOf(bound);
  if (valueSet === undefined || bound.childrenNamed('coding').length > 1) return false;
  const codes = context.checker.conformance.codesOf({ valueSet, userSupplied: false });
  return codes.has(code, system) === false;
}

/** For a Coding, and for the unit of a Quantity. */
export const checkCoding: Rule = (node, context) => {
  const { system: url, version, code, display } = node.object ?? {};
  if (typeof url !== 'string' || url === '') return;
  const system = systemAt(node, url, version, context);
  const { fault } = system;
  if (fault !== undefined) {
    const [path, message] = [`${node.path}.system`, `The system ${quoted(url)} ${fault}.`];
    context.report.add({ severity: 'error', code: 'invalid', rule: 'code-system', path, message });
    return;
  }
  if (typeof code !== 'string' || code === '' || isRefusedByBinding(node, url, code, context))
    return;
  // The ballots of R5 had a type of Library that its code system never got.
  if (hl7CodesOf(MODEL_INFO_TYPES, node.definitions.fhir).has(code, url)) return;
  checkCodeAt(node, system, { code, display: asString(display) }, context);
  if (!system.held && node.type === 'Coding') {
    context.report.notChecked({ ...system.notChecked, path: node.path });
  }
};

function grammarOf({ name, parent }: ElementNode): string | undefined {
  if (name === 'language') return parent?.type === 'Expression' ? undefined : LANGUAGES;
  const holdsContent = parent?.type === 'Attachment' || parent?.type === 'Binary';
  return name === 'contentType' && holdsContent ? MEDIA_TYPES : undefined;
}

/** For a bare code whose value set is all languages or all media types. */
export const checkCodeGrammar: Rule = (node, { report }) => {
  const [system, code] = [grammarOf(node), asString(node.value)];
  const fault = system && code && syntaxFault(system, code);
  if (!fault) return;
  const message = `${quoted(code)} ${fault}.`;
  report.add({
    severity: 'error',
    code: 'code-invalid',
    rule: 'code-syntax',
    path: node.path,
    message,
  });
};

export const checkExtensibleBinding: Rule = (node, { checker, report }) => {
  const { extensible: valueSet } = baseRulesOf(node);
  // That value set lacks text/cql-identifier, which the specification itself goes on to use.
  if (valueSet === undefined || node.parent?.type === 'Expression') return;
  const codes = checker.conformance.codesOf({ valueSet, userSupplied: false });
  checkBinding(node, valueSet, codes, report, 'extensible');
};
