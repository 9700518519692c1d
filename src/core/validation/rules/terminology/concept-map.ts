import { quoted } from '../../../../fhir/finding.js';
import { asString, objectsIn, type JsonObject } from '../../../../fhir/json.js';
import { readTarget } from '../../../binding/graph/targets.js';
import type { ElementNode } from '../../element-node.js';
import { shortened } from '../../finding-collector.js';
import { valueSetAt } from '../../terminology/bindings.js';
import { reporterOf } from '../reporter.js';
import type { Rule, RuleContext } from '../rule.js';
import { checkDeclarations, checkValueType } from './code-system-properties.js';
import { checkCodeAt, systemAt } from './codings.js';

type Side = 'source' | 'target';

/** A map's displays are for its readers, so a wrong one maps nothing wrongly. */
const isOfDisplay = (rule: string | undefined): boolean => rule === 'code-display';

function checkSide(group: ElementNode, side: Side, holders: ElementNode[], context: RuleContext) {
  const [node] = group.childrenNamed(side);
  if (typeof node?.value !== 'string') return;
  const say = reporterOf(context, 'conceptmap');
  const { url, version = group.object?.[`${side}Version`] } = readTarget(node.value);
  const system = systemAt(group, url, version, context);
  if (system.fault !== undefined) {
    say(node, `The ${side} ${quoted(url)} ${system.fault}.`, 'warning');
    return;
  }
  if (!system.held) context.report.notChecked({ ...system.notChecked, path: node.path });
  const [scope] = [side, `${side}Scope`].flatMap((name) => group.resource.childrenNamed(name));
  const valueSet = asString(scope?.value);
  const inScope = valueSet && valueSetAt(group, valueSet, context.checker.conformance);
  for (const holder of holders) {
    const [code, display] = [asString(holder.object?.code), asString(holder.object?.display)];
    if (code === undefined) continue;
    checkCodeAt(holder, system, { code, display }, context, isOfDisplay);
    if (inScope && inScope.has(code, url) === false && !system.held?.lacks(code)) {
      const message = `${quoted(code)} is not in ${shortened(valueSet)}, the map's ${side} value set.`;
      say(holder, message, system.held?.isComplete ? 'error' : 'warning');
    }
  }
}

/** R5's properties and additional attributes are declared once, and used by their codes. */
function checkDeclaredUses(map: ElementNode, targets: ElementNode[], context: RuleContext): void {
  const say = reporterOf(context, 'conceptmap');
  const properties = checkDeclarations(map, say);
  const attributes = new Map<unknown, JsonObject>(
    objectsIn(map.object?.additionalAttribute).map((it) => [it.code, it]),
  );
  for (const use of targets.flatMap(({ children }) => children)) {
    if (!['property', 'dependsOn', 'product'].includes(use.name)) continue;
    const isProperty = use.name === 'property';
    const code = asString(isProperty ? use.object?.code : use.object?.attribute);
    if (code === undefined) continue;
    const [declaration, [value]] = [
      (isProperty ? properties : attributes).get(code),
      use.childrenNamed('value'),
    ];
    if (declaration === undefined) {
      say(
        use,
        `${quoted(code)} is not declared in ${isProperty ? 'property' : 'additionalAttribute'}.`,
      );
    } else if (value && checkValueType(value, declaration, say) && value.type === 'code') {
      const [url, written] = [asString(declaration.system), asString(value.value)];
      if (!url || !written) continue;
      const { url: bare, version } = readTarget(url);
      for (const finding of systemAt(map, bare, version, context).check({ code: written })) {
        context.report.add({ ...finding, path: value.path });
      }
    }
  }
}

export const checkConceptMap: Rule = (map, context) => {
  const targetsIn = (group: ElementNode) =>
    group.childrenNamed('element').flatMap((element) => element.childrenNamed('target'));
  const groups = map.childrenNamed('group');
  for (const group of groups) {
    checkSide(group, 'source', group.childrenNamed('element'), context);
    checkSide(group, 'target', targetsIn(group), context);
  }
  if (map.definitions.fhir === 'r5') checkDeclaredUses(map, groups.flatMap(targetsIn), context);
};
