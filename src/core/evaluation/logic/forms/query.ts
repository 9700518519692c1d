import { nodeAt, nodesAt, textAt, type ElmNode } from '../../program/elm.js';
import { distinct, ValueBag } from '../../values/equality.js';
import { itemsOf, Tuple, type Value } from '../../values/value.js';
import {
  andThen,
  evaluateAll,
  inTurn,
  variableIn,
  withVariable,
  type Compile,
  type Eventual,
  type Form,
  type Scope,
} from '../scope.js';
import { compileSort } from './sort.js';

/** Turns the rows that passed, each a scope with the aliases set, into the query's result. */
type Projection = (rows: Scope[], outer: Scope) => Eventual<Value>;

const aliasesOf = (query: ElmNode) =>
  nodesAt(query, 'source').map((source) => textAt(source, 'alias') ?? '');

function rowValue(row: Scope, aliases: string[]): Value {
  const entries = aliases.map((alias) => [alias, variableIn(row, alias) ?? null] as const);
  return entries.length === 1 ? (entries[0]?.[1] ?? null) : new Tuple(new Map(entries));
}

const relationship: Form = (node, compile) => {
  const alias = textAt(node, 'alias') ?? '';
  const [related, suchThat] = [
    compile(nodeAt(node, 'expression')),
    compile(nodeAt(node, 'suchThat')),
  ];
  return (scope) =>
    andThen(related(scope), (items) =>
      andThen(
        inTurn(itemsOf(items), (item) => suchThat(withVariable(scope, alias, item))),
        (matches) => matches.includes(true) === (node.type === 'With'),
      ),
    );
};

/** Gives the row with its `let` variables, or undefined if it does not pass. */
function compileFilter(query: ElmNode, compile: Compile) {
  const lets = nodesAt(query, 'let').map((clause) => ({
    name: textAt(clause, 'identifier') ?? '',
    evaluate: compile(nodeAt(clause, 'expression')),
  }));
  const relationships = nodesAt(query, 'relationship').map(compile);
  const where = query.where === undefined ? () => true : compile(nodeAt(query, 'where'));
  const withLets = (row: Scope): Eventual<Scope> =>
    lets.reduce<Eventual<Scope>>(
      (before, { name, evaluate }) =>
        andThen(before, (it) => andThen(evaluate(it), (value) => withVariable(it, name, value))),
      row,
    );
  const passes = (row: Scope) =>
    andThen(evaluateAll(relationships, row), (held) => !held.includes(false) && where(row));
  return (bare: Scope): Eventual<Scope | undefined> =>
    andThen(withLets(bare), (row) => andThen(passes(row), (it) => (it === true ? row : undefined)));
}

function compileAggregate(query: ElmNode, clause: ElmNode, compile: Compile): Projection {
  const [name = '', aliases] = [textAt(clause, 'identifier'), aliasesOf(query)];
  const [starting, step] = [
    compile(nodeAt(clause, 'starting')),
    compile(nodeAt(clause, 'expression')),
  ];
  return async (rows, outer) => {
    const seen = clause.distinct === true ? new ValueBag() : undefined;
    let total = await starting(outer);
    for (const row of rows) {
      if (seen?.add(rowValue(row, aliases)) === false) continue;
      total = await step(withVariable(row, name, total));
    }
    return total;
  };
}

/** Only a `return` removes duplicates. */
function compileReturn(query: ElmNode, compile: Compile): Projection {
  const [clause, sortClause] = [nodeAt(query, 'return'), nodeAt(query, 'sort')];
  const aliases = aliasesOf(query);
  const project = clause
    ? compile(nodeAt(clause, 'expression'))
    : (row: Scope) => rowValue(row, aliases);
  const isDistinct = clause !== undefined && clause.distinct !== false;
  const sort = sortClause && compileSort(sortClause, compile);
  return (rows, outer) =>
    andThen(inTurn(rows, project), (all) => {
      const items = isDistinct ? distinct(all) : all;
      return sort ? sort(items, outer) : items;
    });
}

const query: Form = (node, compile) => {
  const aliases = aliasesOf(node);
  const sources = nodesAt(node, 'source').map((source) => compile(nodeAt(source, 'expression')));
  const filter = compileFilter(node, compile);
  const aggregate = nodeAt(node, 'aggregate');
  const finish = aggregate
    ? compileAggregate(node, aggregate, compile)
    : compileReturn(node, compile);
  const combinations = (values: Value[], scope: Scope) =>
    aliases.reduce(
      (rows, alias, at) =>
        rows.flatMap((row) =>
          itemsOf(values[at] ?? null).map((it) => withVariable(row, alias, it)),
        ),
      [scope],
    );
  return (scope) =>
    andThen(evaluateAll(sources, scope), (values) => {
      if (values.every((value) => value === null)) return null;
      const result = andThen(inTurn(combinations(values, scope), filter), (rows) =>
        finish(
          rows.filter((row) => row !== undefined),
          scope,
        ),
      );
      if (aggregate || values.some((value) => Array.isArray(value))) return result;
      return andThen(result, (items) => itemsOf(items)[0] ?? null);
    });
};

export const QUERY_FORMS: Record<string, Form> = {
  Query: query,
  With: relationship,
  Without: relationship,
};
