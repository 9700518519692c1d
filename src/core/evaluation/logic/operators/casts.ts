import { EvaluationError, refuse } from '../../evaluation-error.js';
import { nodeAt, resultTypeOf, typeAt, type ElmNode } from '../../program/elm.js';
import { shortText } from '../../values/text.js';
import { fitsType } from '../../values/type-tests.js';
import { isSystem, typeText, type CqlType } from '../../values/types.js';
import type { Operators } from './operator.js';

const NUMERIC_TYPES = ['Integer', 'Long', 'Decimal'];

function numericTypesIn(type: CqlType): string[] {
  if (type.kind === 'choice') return [...new Set(type.of.flatMap(numericTypesIn))];
  return NUMERIC_TYPES.filter((name) => isSystem(type, name) || isSystem(type, 'Any'));
}

/** A whole number does not show its type, so its operand's declared type must. Undefined if neither does. */
function wholeNumberFits(node: ElmNode, type: CqlType): boolean | undefined {
  const wanted = numericTypesIn(type);
  const declared = numericTypesIn(resultTypeOf(nodeAt(node, 'operand')));
  if (wanted.length === 0) return false;
  if (declared.every((name) => wanted.includes(name))) return true;
  return declared.some((name) => wanted.includes(name)) ? undefined : false;
}

export const CAST_OPERATORS: Operators = {
  Is: (node) => {
    const type = typeAt(node, 'is');
    // The compiler's own tests only choose between conversions of the same number.
    const ifWhole = wholeNumberFits(node, type) ?? (node.locator === undefined ? true : undefined);
    return ([value = null]) => {
      if (!Number.isInteger(value)) return value !== null && fitsType(value, type);
      return (
        ifWhole ??
        refuse(`"is ${typeText(type)}" for a whole number that may be of several numeric types`)
      );
    };
  },
  As: (node) => {
    const type = typeAt(node, 'as');
    const ifWhole = wholeNumberFits(node, type) ?? true;
    return ([value = null]) => {
      if (Number.isInteger(value) ? ifWhole : fitsType(value, type)) return value;
      if (node.strict !== true) return null;
      throw new EvaluationError(`${shortText(value)} cannot be cast as ${typeText(type)}.`);
    };
  },
};
