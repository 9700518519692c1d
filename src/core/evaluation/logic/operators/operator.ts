import { build } from 'cql-execution/lib/elm/builder.js';
import type { ElmNode } from '../../program/elm.js';
import { fromEngine, type DateTime, type Value } from '../../values/value.js';
import type { Environment, Eventual } from '../scope.js';

/** It is given the values of its operands, in the order of `operandMembersOf`. */
export type Apply = (operands: Value[], environment: Environment) => Eventual<Value>;

/** Prepares one type of node that needs only the values of its operands. */
export type Operator = (node: ElmNode) => Apply;

export type Operators = Record<string, Operator>;

const NAMED_OPERANDS: Record<string, string[] | undefined> = {
  AnyInCodeSystem: ['codes', 'codesystem', 'codesystemExpression'],
  AnyInValueSet: ['codes', 'valueset', 'valuesetExpression'],
  Combine: ['source', 'separator'],
  Date: ['year', 'month', 'day'],
  DateTime: ['year', 'month', 'day', 'hour', 'minute', 'second', 'millisecond', 'timezoneOffset'],
  InCodeSystem: ['code', 'codesystem', 'codesystemExpression'],
  IndexOf: ['source', 'element'],
  Interval: ['low', 'high', 'lowClosedExpression', 'highClosedExpression'],
  InValueSet: ['code', 'valueset', 'valuesetExpression'],
  LastPositionOf: ['pattern', 'string'],
  Message: ['source', 'condition', 'code', 'severity', 'message'],
  PositionOf: ['pattern', 'string'],
  Round: ['operand', 'precision'],
  Slice: ['source', 'startIndex', 'endIndex'],
  Split: ['stringToSplit', 'separator'],
  SplitOnMatches: ['stringToSplit', 'separatorPattern'],
  Substring: ['stringToSub', 'startIndex', 'length'],
  Time: ['hour', 'minute', 'second', 'millisecond'],
};

/** Undefined if they are simply in `operand`. */
export const operandMembersOf = (node: ElmNode): string[] | undefined =>
  NAMED_OPERANDS[node.type ?? ''] ?? (node.source === undefined ? undefined : ['source']);

/** As much of cql-execution's Context as its operators use, with the operands' values. */
class Call {
  constructor(
    readonly operands: Value[],
    private readonly now: DateTime,
  ) {}

  getExecutionDateTime(): DateTime {
    return this.now;
  }

  getTimezoneOffset(): number {
    return 0;
  }
}

interface EngineExpression {
  exec(call: Call): Promise<unknown>;
}

/** cql-execution's own operator, fed with values in place of the expressions that it would run. */
export const engineOperator: Operator = (node) => {
  const { type, valueType } = node;
  const precision = typeof node.precision === 'string' ? node.precision : undefined;
  const expression = build({ type, precision, valueType }) as unknown as EngineExpression;
  const operand = (at: number) => ({ execute: ({ operands }: Call) => operands[at] });
  const members = operandMembersOf(node) ?? ['arg'];
  Object.assign(
    expression,
    Object.fromEntries(members.flatMap((name, at) => (node[name] ? [[name, operand(at)]] : []))),
    Array.isArray(node.operand)
      ? { execArgs: ({ operands }: Call) => operands }
      : { arg: operand(0) },
  );
  return (operands, { now }) => expression.exec(new Call(operands, now)).then(fromEngine);
};

/** For an operator that gives null if any operand is null. */
export const nullIfAnyNull =
  (apply: Apply): Apply =>
  (operands, environment) =>
    operands.includes(null) ? null : apply(operands, environment);

export const each = (types: string, operator: Operator): Operators =>
  Object.fromEntries(types.split(/\s+/).map((type) => [type, operator]));
