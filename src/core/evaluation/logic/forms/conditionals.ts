import { nodeAt, nodesAt } from '../../program/elm.js';
import { equal } from '../../values/equality.js';
import type { Value } from '../../values/value.js';
import { andThen, type Eventual, type Form } from '../scope.js';

const conditional: Form = (node, compile) => {
  const part = (member: string) => compile(nodeAt(node, member));
  const [condition, then, otherwise] = [part('condition'), part('then'), part('else')];
  return (scope) =>
    andThen(condition(scope), (holds) => (holds === true ? then : otherwise)(scope));
};

const selection: Form = (node, compile) => {
  const [comparand, otherwise] = [
    compile(nodeAt(node, 'comparand')),
    compile(nodeAt(node, 'else')),
  ];
  const items = nodesAt(node, 'caseItem').map((item) => ({
    when: compile(nodeAt(item, 'when')),
    result: compile(nodeAt(item, 'then')),
  }));
  return (scope) =>
    andThen(node.comparand === undefined ? true : comparand(scope), (wanted) => {
      const from = (at: number): Eventual<Value> => {
        const item = items[at];
        if (item === undefined) return otherwise(scope);
        return andThen(item.when(scope), (it) =>
          equal(it, wanted) === true ? item.result(scope) : from(at + 1),
        );
      };
      return from(0);
    });
};

const coalesce: Form = (node, compile) => {
  const operands = nodesAt(node, 'operand').map(compile);
  return (scope) => {
    const from = (at: number): Eventual<Value> => {
      const operand = operands[at];
      if (operand === undefined) return null;
      return andThen(operand(scope), (value) =>
        operands.length === 1 && Array.isArray(value)
          ? (value.find((item) => item !== null) ?? null)
          : (value ?? from(at + 1)),
      );
    };
    return from(0);
  };
};

export const CONDITIONAL_FORMS: Record<string, Form> = {
  If: conditional,
  Case: selection,
  Coalesce: coalesce,
};
