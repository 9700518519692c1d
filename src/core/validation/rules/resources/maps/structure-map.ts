import { counted, quoted } from '../../../../../fhir/finding.js';
import { asString, objectsIn } from '../../../../../fhir/json.js';
import { HL7_DEFINITIONS } from '../../../definitions/canonicals.js';
import type { ElementNode } from '../../../element-node.js';
import { listed } from '../../profiles/element-types.js';
import { findElement } from '../../profiles/spec-elements.js';
import type { Rule } from '../../rule.js';
import { childOf, repeatsAmong, textOf } from '../node-values.js';
import { reporterOf, type Reporter } from '../../reporter.js';
import { Variables, type VariableTypes } from './variables.js';

/** An element of such a type may be given a narrower one, which has more elements. */
const ABSTRACT = /^(Base|Element|BackboneElement|DataType|Resource)$/;

/** Checks that the groups, variables and elements that a map names exist. */
class MapCheck {
  private readonly inputCounts: Map<unknown, number>;
  private readonly constants = new Variables();
  /** By their aliases, the structures that are types of this FHIR version. */
  private readonly types = new Map<unknown, VariableTypes>();

  constructor(
    private readonly map: ElementNode,
    private readonly report: Reporter,
  ) {
    const { object = {}, definitions } = map;
    this.inputCounts = new Map(
      objectsIn(object.group).map(({ name, input }) => [name, objectsIn(input).length]),
    );
    for (const { name } of objectsIn(object.const)) this.constants.declare(asString(name), []);
    for (const { url, alias } of objectsIn(object.structure)) {
      const type = asString(url)?.replace(HL7_DEFINITIONS, '') ?? '';
      const name = alias ?? type.split('/').at(-1);
      this.types.set(name, definitions.isType(type) && !this.types.has(name) ? [type] : []);
    }
  }

  group(group: ElementNode): void {
    const inputs = group.childrenNamed('input');
    for (const [input, name] of repeatsAmong(inputs, (it) => textOf(it, 'name')))
      this.report(input, `Another input has the name ${quoted(name)}.`);
    const variables = new Variables(this.constants);
    for (const input of inputs)
      variables.declare(textOf(input, 'name'), this.types.get(input.object?.type ?? '') ?? []);
    this.inputsOfGroupAt(childOf(group, 'extends'));
    for (const rule of group.childrenNamed('rule')) this.rule(rule, new Variables(variables));
  }

  private rule(rule: ElementNode, variables: Variables): void {
    for (const step of [...rule.childrenNamed('source'), ...rule.childrenNamed('target')]) {
      const types = this.follow(step, variables);
      // A stated type or a transform may give the variable another type than its element has.
      const isRetyped = (step.object?.type ?? step.object?.transform) !== undefined;
      variables.declare(textOf(step, 'variable'), isRetyped ? [] : types);
    }
    for (const inner of rule.childrenNamed('rule')) this.rule(inner, new Variables(variables));
    for (const call of rule.childrenNamed('dependent')) {
      const wanted = this.inputsOfGroupAt(childOf(call, 'name'));
      const given = call.children.filter(({ name }) => /^(variable|parameter)$/.test(name)).length;
      if (wanted !== undefined && given !== wanted)
        this.report(call, `The group takes ${counted(wanted, 'input')}, but is given ${given}.`);
    }
  }

  /** The types of the element that a source or a target names. */
  private follow(step: ElementNode, variables: Variables): VariableTypes {
    const [context, element] = [textOf(step, 'context'), textOf(step, 'element')];
    if (context === undefined || step.object?.contextType === 'type') return [];
    const types = variables.get(context);
    if (types === undefined) this.report(step, `There is no variable ${quoted(context)} here.`);
    if (types === undefined || element === undefined) return types ?? [];
    if (!/^\w+$/.test(element) || types.some((type) => ABSTRACT.test(type))) return [];
    const found = findElement(types, element, step.definitions);
    if (found === 'absent')
      this.report(step, `${listed(types)} has no element ${quoted(element)}.`);
    return typeof found === 'string' ? [] : found.types;
  }

  /** How many inputs the named group has, if it is the map's own. An import may have any group. */
  private inputsOfGroupAt(name: ElementNode | undefined): number | undefined {
    if (typeof name?.value !== 'string') return undefined;
    const count = this.inputCounts.get(name.value);
    if (count === undefined && this.map.object?.import === undefined)
      this.report(name, `There is no group ${quoted(name.value)}.`);
    return count;
  }
}

export const checkStructureMap: Rule = (map, context) => {
  const report = reporterOf(context, 'structure-map');
  const groups = map.childrenNamed('group');
  for (const [group, name] of repeatsAmong(groups, (it) => textOf(it, 'name')))
    report(group, `Another group has the name ${quoted(name)}.`);
  const check = new MapCheck(map, report);
  for (const group of groups) check.group(group);
};
