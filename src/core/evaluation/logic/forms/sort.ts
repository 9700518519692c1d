import { greaterThan, lessThan } from 'cql-execution/lib/util/comparison.js';
import { refuse } from '../../evaluation-error.js';
import { nodeAt, nodesAt, textAt, type ElmNode } from '../../program/elm.js';
import { unwrapped } from '../../values/properties.js';
import { shortText } from '../../values/text.js';
import { fieldsOf } from '../../values/time.js';
import { isTemporal, Quantity, type Value } from '../../values/value.js';
import {
  andThen,
  evaluateAll,
  inTurn,
  withVariable,
  type Compile,
  type Eventual,
  type Scope,
} from '../scope.js';
import { SORTED_ITEM } from './references.js';

/** Null comes first, and of two times that may be the same, the less precise. */
function compare(a: Value, b: Value): number {
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  if (typeof a === 'boolean' && typeof b === 'boolean') return Number(a) - Number(b);
  if (isTemporal(a) && isTemporal(b)) {
    return a.before(b)
      ? -1
      : a.after(b)
        ? 1
        : a.sameAs(b)
          ? 0
          : fieldsOf(a).length - fieldsOf(b).length;
  }
  const isLess = lessThan(a, b) as boolean | null | undefined;
  if (isLess == null) return refuse(`the order of ${shortText(a)} and ${shortText(b)}`);
  return isLess ? -1 : greaterThan(a, b) ? 1 : 0;
}

export function compileSort(
  sort: ElmNode,
  compile: Compile,
): (items: Value[], scope: Scope) => Eventual<Value[]> {
  const by = nodesAt(sort, 'by');
  const signs = by.map((it) => (textAt(it, 'direction')?.startsWith('desc') ? -1 : 1));
  const keys = by.map((it) =>
    compile(
      nodeAt(it, 'expression') ?? { type: 'IdentifierRef', name: textAt(it, 'path') ?? '$this' },
    ),
  );
  const keysOf = (item: Value, scope: Scope) =>
    andThen(
      evaluateAll(keys, withVariable(withVariable(scope, '$this', item), SORTED_ITEM, item)),
      (values) => values.map(unwrapped),
    );

  function order(a: Value[], b: Value[], earlier: number): number {
    for (const [at, sign] of signs.entries()) {
      const result = sign * compare(a[at] ?? null, b[at] ?? null);
      if (result !== 0) return result;
    }
    // CQL leaves ties open. cql-execution reverses those of ascending times and quantities,
    // and expectations that were made with it depend on that.
    const [first = null] = a;
    return signs[0] === 1 && (isTemporal(first) || first instanceof Quantity) ? -earlier : earlier;
  }

  return (items, scope) =>
    andThen(
      inTurn(items, (item) => keysOf(item, scope)),
      (rows) =>
        rows
          .map((row, at) => ({ row, at }))
          .sort((a, b) => order(a.row, b.row, a.at - b.at))
          .map(({ at }) => items[at] ?? null),
    );
}
