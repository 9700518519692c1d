import { asObject, asString, type JsonObject } from '../../../../../fhir/json.js';
import type { ElementNode } from '../../../element-node.js';
import { shortened } from '../../../finding-collector.js';
import { isInValueSet, reportUnexpandable, valueSetAt } from '../../../terminology/bindings.js';
import type { RuleContext } from '../../rule.js';
import { textOf } from '../node-values.js';
import { answerKeyOf, describeValue } from './answer-values.js';
import type { FormItem } from './form.js';

/** Whether the item takes this value beside its options. */
function isFree({ type, object }: ElementNode, item: FormItem): boolean {
  const isText = type === 'string' || (type === 'Coding' && object?.code === undefined);
  return item.node.object?.answerConstraint === 'optionsOrType' || (isText && item.takesText);
}

function isOutside(value: ElementNode, valueSet: string, item: FormItem, context: RuleContext) {
  const isMember = isInValueSet(
    value,
    valueSetAt(item.node, valueSet, context.checker.conformance),
  );
  if (isMember === undefined) reportUnexpandable(value, shortened(valueSet), context.report);
  return isMember === false;
}

export function valueSetFaultOf(
  value: ElementNode,
  item: FormItem,
  context: RuleContext,
): string | undefined {
  const valueSet = textOf(item.node, 'answerValueSet');
  const isCoded = value.type === 'string' ? value.value !== undefined : textOf(value, 'code');
  if (valueSet === undefined || !isCoded || isFree(value, item)) return undefined;
  return isOutside(value, valueSet, item, context)
    ? `${describeValue(value.value)} is not in ${shortened(valueSet)}, the value set of ${item.name}.`
    : undefined;
}

export function optionFaultOf(value: ElementNode, item: FormItem): string | undefined {
  if (item.options.size === 0 || isFree(value, item) || item.options.has(answerKeyOf(value)))
    return undefined;
  const system = textOf(value, 'system');
  const of = value.type === 'Coding' ? ` of ${shortened(system ?? 'no system')}` : '';
  return `${describeValue(value.value)}${of} is not an option of ${item.name}.`;
}

const isUnitOf = (quantity: JsonObject, unit: JsonObject | undefined): boolean =>
  quantity.code === undefined || unit?.code === undefined
    ? quantity.unit !== undefined && [unit?.display, unit?.code].includes(quantity.unit)
    : quantity.code === unit.code && (unit.system ?? quantity.system) === quantity.system;

export function unitFaultOf(
  value: ElementNode,
  item: FormItem,
  context: RuleContext,
): string | undefined {
  const { type, object } = value;
  if (type !== 'Quantity' || object === undefined) return undefined;
  const units = item.extension('questionnaire-unitOption');
  const valueSet = asString(item.extension('questionnaire-unitValueSet')[0]);
  if (units.some((unit) => isUnitOf(object, asObject(unit)))) return undefined;
  const isWrong =
    valueSet === undefined ? units.length > 0 : isOutside(value, valueSet, item, context);
  return isWrong ? `${describeValue(object)} is in no unit that ${item.name} allows.` : undefined;
}
