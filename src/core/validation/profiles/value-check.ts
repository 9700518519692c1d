import { counted, quoted } from '../../../fhir/finding.js';
import { asObject, asString, stringifyJson, type Json } from '../../../fhir/json.js';
import { decimalPlacesOf } from '../../../fhir/primitives.js';
import { UCUM } from '../../../fhir/ucum.js';
import { linearRegex } from '../../../fhir/linear-regex.js';
import { dateRangeOf } from '../../search/date-range.js';
import { urlOf } from '../definitions/canonicals.js';
import type { ElementNode } from '../element-node.js';
import { eitherOf, shortened, type FindingCollector } from '../finding-collector.js';
import { equalsFixed, matchesPattern } from '../plain-json.js';
import { compareValues } from '../value-order.js';
import type { Constraint } from './constraint-tree.js';
import type { ValueLimits } from './value-limits.js';

export const shown = (value: Json): string => shortened(stringifyJson(value));

/** How a check says that a demand, such as "to be at least 3", is not met or cannot be checked. */
interface Outcomes {
  broken: (rule: string, demand: string) => void;
  unknown: (rule: string, demand: string, reason: string) => void;
}

const BOUNDS = [
  { limit: 'minValue', rule: 'min-value', words: 'at least', beyond: -1, inward: '>' },
  { limit: 'maxValue', rule: 'max-value', words: 'at most', beyond: 1, inward: '<' },
] as const;

const DATE_TYPES = new Set(['date', 'dateTime', 'instant']);

/** A Duration as the bound of a date counts from now: back for a minimum, on for a maximum. */
function isTooFarFromNow(date: string, duration: Json, direction: number): boolean {
  const range = dateRangeOf(date);
  if (range === undefined) return false;
  const value = direction < 0 ? Date.now() - range.high : range.low - Date.now();
  return compareValues({ value, system: UCUM, code: 'ms' }, duration) === 1;
}

function checkBounds({ type, value }: ElementNode, limits: ValueLimits, outcomes: Outcomes): void {
  for (const { limit, rule, words, beyond, inward } of BOUNDS) {
    const bound = limits[limit];
    if (bound === undefined || value === undefined) continue;
    const [quantity, boundQuantity] = [asObject(value), asObject(bound)];
    if (boundQuantity && DATE_TYPES.has(type) && typeof value === 'string') {
      if (!isTooFarFromNow(value, bound, beyond)) continue;
      outcomes.broken(rule, `to be at most ${shown(bound)} ${beyond < 0 ? 'ago' : 'from now'}`);
      continue;
    }
    // "More than 5" may well be at least 10.
    if (asString(quantity?.comparator)?.startsWith(inward)) continue;
    const demand = `to be ${words} ${shown(bound)}`;
    const order = compareValues(value, bound);
    if (order === beyond) outcomes.broken(rule, demand);
    if (order !== undefined || typeof quantity?.value !== 'number') continue;
    if (typeof boundQuantity?.value !== 'number') continue;
    if (quantity.system === UCUM && boundQuantity.system === UCUM && quantity.code !== undefined) {
      outcomes.broken(rule, `${demand}, and its unit cannot be converted to that one`);
    } else {
      outcomes.unknown(rule, demand, 'the units cannot be compared');
    }
  }
}

/** A character outside the basic plane takes two units of a string. */
const lengthNear = (text: string, limit: number): number =>
  text.length > 2 * limit ? text.length : Array.from(text).length;

function checkText(text: string, limits: ValueLimits, { broken, unknown }: Outcomes): void {
  const { minLength, maxLength, regex } = limits;
  if (maxLength !== undefined && lengthNear(text, maxLength) > maxLength) {
    broken('max-length', `to have at most ${counted(maxLength, 'character')}`);
  }
  if (minLength !== undefined && lengthNear(text, minLength) < minLength) {
    broken('min-length', `to have at least ${counted(minLength, 'character')}`);
  }
  if (regex === undefined) return;
  const [compiled, demand] = [linearRegex(regex), `to match ${quoted(regex)}`];
  if ('fault' in compiled) unknown('regex', demand, shortened(compiled.fault));
  else if (!compiled.matches(text)) broken('regex', demand);
}

function checkSize({ type, value, object }: ElementNode, limits: ValueLimits, outcomes: Outcomes) {
  const { maxDecimalPlaces: places, maxSize } = limits;
  const number = object?.value ?? value;
  if (places !== undefined && typeof number === 'number' && decimalPlacesOf(number) > places) {
    outcomes.broken('max-decimal-places', `to have at most ${counted(places, 'decimal place')}`);
  }
  if (maxSize === undefined) return;
  const data = asString(type === 'base64Binary' ? value : object?.data);
  const size = data === undefined ? Number(object?.size) : Buffer.from(data, 'base64').length;
  if (size > maxSize) outcomes.broken('max-size', `to have at most ${counted(maxSize, 'byte')}`);
}

function checkAbsent(node: ElementNode, limits: ValueLimits, { broken }: Outcomes): void {
  if (limits.mustHaveValue) broken('value-required', 'to have a value, not only extensions');
  const allowed = limits.valueAlternatives?.map(urlOf);
  if (allowed === undefined) return;
  if (node.children.some(({ object }) => allowed.includes(asString(object?.url) ?? ''))) return;
  broken('value-required', `to have a value, or the extension ${shortened(eitherOf(allowed))}`);
}

/** Checks an element's own value: what is fixed, patterns, bounds, lengths and sizes. */
export function checkValue(
  node: ElementNode,
  { fixed, patterns, limits }: Constraint,
  profile: string,
  report: FindingCollector,
): void {
  if (fixed === undefined && patterns.length === 0 && limits === undefined) return;
  const { value } = node;
  const outcomes: Outcomes = {
    broken(rule, demand) {
      const message = `${profile} requires this ${demand}.`;
      report.add({ severity: 'error', code: 'value', rule, path: node.path, message });
    },
    unknown(rule, demand, reason) {
      const message = `${profile} requires this ${demand}, which was not checked: ${reason}.`;
      report.notChecked({ severity: 'warning', rule, path: node.path, message });
    },
  };
  if (fixed !== undefined && !equalsFixed(value, fixed)) {
    outcomes.broken('fixed', `to be exactly ${shown(fixed)}`);
  }
  for (const pattern of patterns) {
    if (matchesPattern(value, pattern)) continue;
    outcomes.broken('pattern', `to ${node.isPrimitive ? 'be' : 'include'} ${shown(pattern)}`);
  }
  if (limits === undefined) return;
  if (typeof value === 'string') checkText(value, limits, outcomes);
  if (node.isPrimitive && value === undefined) checkAbsent(node, limits, outcomes);
  checkBounds(node, limits, outcomes);
  checkSize(node, limits, outcomes);
}
