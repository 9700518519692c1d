import { stringifyJson, type Json } from '../../../fhir/json.js';
import type { ElementNode } from '../element-node.js';
import { shortened, type FindingCollector } from '../finding-collector.js';
import { equalsFixed, matchesPattern } from '../plain-json.js';
import type { Constraint } from './constraint-tree.js';

const shown = (value: Json): string => shortened(stringifyJson(value));

/** Checks fixed values, patterns, lengths and numeric bounds. */
export function checkValue(
  node: ElementNode,
  { fixed, patterns, maxLength, minValue, maxValue }: Constraint,
  profile: string,
  report: FindingCollector,
): void {
  const { value } = node;
  const broken = (rule: string, demand: string) =>
    report.add({
      severity: 'error',
      code: 'value',
      rule,
      path: node.path,
      message: `${profile} requires this ${demand}.`,
    });
  if (fixed !== undefined && !equalsFixed(value, fixed)) {
    broken('fixed', `to be exactly ${shown(fixed)}`);
  }
  for (const pattern of patterns) {
    if (matchesPattern(value, pattern)) continue;
    broken('pattern', `to ${node.isPrimitive ? 'be' : 'include'} ${shown(pattern)}`);
  }
  if (typeof value === 'string' && maxLength !== undefined && value.length > maxLength) {
    // A character outside the basic plane takes two units of a string.
    const isTooLong = value.length > 2 * maxLength || Array.from(value).length > maxLength;
    if (isTooLong) broken('max-length', `to have at most ${maxLength} characters`);
  }
  if (typeof value !== 'number') return;
  if (minValue !== undefined && value < minValue) broken('min-value', `to be at least ${minValue}`);
  if (maxValue !== undefined && value > maxValue) broken('max-value', `to be at most ${maxValue}`);
}
