import { counted, quoted, type Severity } from '../../../../fhir/finding.js';
import { asObject, asString, objectsIn, type JsonObject } from '../../../../fhir/json.js';
import { readTarget } from '../../../binding/graph/targets.js';
import type { ElementNode } from '../../element-node.js';
import { shortened } from '../../finding-collector.js';
import { reporterOf } from '../reporter.js';
import type { Rule, RuleContext } from '../rule.js';
import { checkProperties } from './code-system-properties.js';
import { checkCodeAt, systemAt } from './codings.js';

/** Reports on an element of the code system, whether or not it is there. */
type Say = (element: string, message: string, severity?: Severity) => void;

const sayerFor =
  (node: ElementNode, rule: string, context: RuleContext): Say =>
  (element, ...told) =>
    reporterOf(context, rule)({ path: `${node.path}.${element}` }, ...told);

const conceptsBelow = (node: ElementNode): ElementNode[] =>
  node.childrenNamed('concept').flatMap((concept) => [concept, ...conceptsBelow(concept)]);

function checkContent({ content, count }: JsonObject, held: number, say: Say): void {
  const has = `it has ${counted(held, 'concept')}`;
  if (content === 'not-present' && held > 0) {
    say('content', `The content is said to be "not-present", but ${has}.`);
  } else if (content === 'complete' && held === 0) {
    say('content', 'The code system is said to be complete, but has no concepts.', 'warning');
  } else if (
    typeof count === 'number' &&
    (content === 'complete' ? count !== held : count < held)
  ) {
    say(
      'count',
      `The count is ${count}, but ${has}.`,
      content === 'complete' ? 'error' : 'warning',
    );
  }
}

function checkCase(concepts: ElementNode[], { report }: RuleContext): void {
  const byLowerCase = new Map<string, string>();
  for (const concept of concepts) {
    const code = asString(concept.object?.code) ?? '';
    const other = byLowerCase.get(code.toLowerCase()) ?? code;
    byLowerCase.set(code.toLowerCase(), other);
    if (other === code) continue;
    report.add({
      severity: 'warning',
      code: 'duplicate',
      rule: 'codesystem-content',
      path: `${concept.path}.code`,
      message: `${quoted(code)} and ${quoted(other)} are one code, as caseSensitive is false.`,
    });
  }
}

/** `valueSet` names the value set of all its codes, and of nothing else. */
function checkAllCodes({ url, valueSet }: JsonObject, say: Say, { checker }: RuleContext): void {
  if (typeof valueSet !== 'string' || url === undefined) return;
  const compose = asObject(checker.conformance.terminology('ValueSet', valueSet)?.compose);
  if (compose === undefined) return;
  const [rule, ...others] = objectsIn(compose.include);
  const isNarrowed = (rule?.concept ?? rule?.filter ?? rule?.valueSet) !== undefined;
  if (rule?.system === url && !isNarrowed && others.length === 0) return;
  const fault = rule?.system === url ? 'has other rules than to include' : 'does not include';
  say(
    'valueSet',
    `${shortened(valueSet)} is named as the value set of all codes, but ${fault} this code system.`,
  );
}

function checkSupplement(node: ElementNode, concepts: ElementNode[], context: RuleContext) {
  const { content, supplements, hierarchyMeaning, caseSensitive } = node.object ?? {};
  const say = sayerFor(node, 'codesystem-supplement', context);
  if (typeof supplements !== 'string') {
    // R5 has an invariant for this.
    if (content !== 'supplement' || node.definitions.fhir === 'r5') return undefined;
    say('supplements', 'A supplement must say which code system it supplements.');
    return undefined;
  }
  if (content !== 'supplement') {
    say('content', 'It supplements a code system, so its content must be "supplement".');
  }
  if (caseSensitive !== undefined) {
    say('caseSensitive', 'Only the supplemented code system can say whether case counts.');
  }
  const { url, version } = readTarget(supplements);
  const base = systemAt(node, url, version, context);
  if (base.fault !== undefined) say('supplements', `${shortened(url)} ${base.fault}.`);
  else if (!base.held) context.report.notChecked({ ...base.notChecked, path: node.path });
  const meaning = asString(base.resource?.hierarchyMeaning);
  if (meaning && hierarchyMeaning && hierarchyMeaning !== meaning) {
    say('hierarchyMeaning', `In the supplemented code system it is ${quoted(meaning)}.`);
  }
  for (const concept of concepts) {
    const code = asString(concept.object?.code);
    if (code !== undefined) checkCodeAt(concept, base, { code }, context);
  }
  return base;
}

export const checkCodeSystem: Rule = (node, context) => {
  const [resource, concepts] = [node.object ?? {}, conceptsBelow(node)];
  const say = sayerFor(node, 'codesystem-content', context);
  checkContent(resource, concepts.length, say);
  if (resource.caseSensitive === false) checkCase(concepts, context);
  if (resource.content !== 'supplement') checkAllCodes(resource, say, context);
  checkProperties(node, concepts, checkSupplement(node, concepts, context), context);
};
