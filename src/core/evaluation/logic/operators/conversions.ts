import { refuse } from '../../evaluation-error.js';
import { operandTypesOf, textAt, type ElmNode } from '../../program/elm.js';
import { decimalText, numberText, rounded } from '../../values/decimals.js';
import { CALENDAR_UNIT } from '../../values/text.js';
import { dateTimeOf, fieldsOf, parseDateTime } from '../../values/time.js';
import { ANY, isSystem } from '../../values/types.js';
import {
  amountOf,
  Code,
  Concept,
  CqlDate,
  DateTime,
  isTemporal,
  itemsOf,
  Quantity,
  Ratio,
  termsOf,
  unitOf,
  type Value,
} from '../../values/value.js';
import { andThen } from '../scope.js';
import { checkedLong, isInteger } from './arithmetic.js';
import { each, engineOperator, type Operator, type Operators } from './operator.js';

const WHOLE_NUMBER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?\d+(\.\d+)?$/;
const QUANTITY = /^([+-]?\d+(?:\.\d+)?)\s*(?:'([^']+)'|([a-z]+))?$/;

/** Converts what `convert` takes, and leaves to cql-execution what it gives undefined for. */
const conversion =
  (convert: (value: Value, node: ElmNode) => Value | undefined): Operator =>
  (node) => {
    const fallback = engineOperator(node);
    return ([value = null], environment) => {
      const converted = value === null ? null : convert(value, node);
      return converted === undefined ? fallback([value], environment) : converted;
    };
  };

function wholeNumberOf(value: Value): number | null {
  if (typeof value === 'string') return WHOLE_NUMBER.test(value) ? Number(value) : null;
  if (typeof value === 'number' || typeof value === 'boolean') return Number(value);
  return value === null ? null : refuse('a whole number from an uncertain one');
}

function parseQuantity(text: string): Quantity | null {
  const [, amount, ucum, word] = QUANTITY.exec(text.trim()) ?? [];
  if (amount === undefined || (word !== undefined && !CALENDAR_UNIT.test(word))) return null;
  try {
    return new Quantity(Number(amount), ucum ?? word ?? '1');
  } catch {
    // The unit is not UCUM's.
    return null;
  }
}

const quantityText = (quantity: Quantity) =>
  `${numberText(amountOf(quantity))} '${unitOf(quantity)}'`;

function textOf(value: Value, node: ElmNode): string {
  if (typeof value === 'number') {
    const [type = ANY] = operandTypesOf(node);
    return isSystem(type, 'Decimal') ? decimalText(value) : numberText(value);
  }
  if (value instanceof Quantity) return quantityText(value);
  if (value instanceof Ratio) return termsOf(value).map(quantityText).join(':');
  if (typeof value === 'string' || typeof value === 'boolean' || isTemporal(value)) {
    return value.toString();
  }
  return refuse('ToString of this value');
}

const CONVERSIONS: Operators = {
  ...each('ToBoolean ToTime ToRatio', engineOperator),
  ToString: conversion(textOf),
  ToInteger: conversion((value) => {
    const number = wholeNumberOf(value);
    return number !== null && isInteger(number) ? number : null;
  }),
  ToLong:
    () =>
    ([value = null]) => {
      const number = wholeNumberOf(value);
      return number === null ? null : checkedLong(number);
    },
  ToDecimal: conversion((value) => {
    if (typeof value === 'string') return DECIMAL.test(value) ? rounded(Number(value)) : null;
    return typeof value === 'object' ? undefined : Number(value);
  }),
  ToQuantity: conversion((value) => (typeof value === 'string' ? parseQuantity(value) : undefined)),
  ToDate: conversion((value) => {
    const time = typeof value === 'string' ? parseDateTime(value) : value;
    return time instanceof DateTime ? time.getDate() : (time ?? null);
  }),
  ToDateTime: conversion((value) => {
    if (typeof value === 'string') return parseDateTime(value) ?? null;
    return value instanceof CqlDate ? dateTimeOf(fieldsOf(value), 0) : value;
  }),
  ToConcept: conversion(
    (value) => new Concept(itemsOf(value), value instanceof Code ? value.display : undefined),
  ),
};

function convertTo(name: string, node: ElmNode) {
  const type = `To${name}`;
  return CONVERSIONS[type]?.({ ...node, type }) ?? (() => refuse(`a conversion to ${name}`));
}

const targetOf = (node: ElmNode) => textAt(node, 'toType')?.replace(/^.*\}/, '') ?? 'that type';

const convertsTo: Operator = (node) => {
  const name = /^ConvertsTo(.*)/.exec(node.type ?? '')?.[1] ?? targetOf(node);
  const convert = convertTo(name, node);
  return (operands, environment) =>
    operands[0] === null ? null : andThen(convert(operands, environment), (it) => it !== null);
};

export const CONVERSION_OPERATORS: Operators = {
  ...CONVERSIONS,
  ...each('ConvertQuantity CanConvertQuantity', engineOperator),
  ...each(
    `CanConvert ConvertsToBoolean ConvertsToDate ConvertsToDateTime ConvertsToDecimal ConvertsToInteger
    ConvertsToLong ConvertsToQuantity ConvertsToRatio ConvertsToString ConvertsToTime`,
    convertsTo,
  ),
  Convert: (node) => convertTo(targetOf(node), node),
};
