import type { CodeSet } from '../../terminology/code-set.js';
import type { ElmNode } from '../program/elm.js';
import type { LinkedLibrary, Target } from '../program/linked-program.js';
import type { DateTime, FhirValue, Value, Vocabulary } from '../values/value.js';

/** Only cql-execution's operators need a promise, and most nodes are spared its cost. */
export type Eventual<T> = T | Promise<T>;

/** What an expression may ask of the evaluation that it is part of. */
export interface Environment {
  readonly now: DateTime;
  definition(target: Target): Eventual<Value>;
  call(target: Target, operands: Value[]): Eventual<Value>;
  parameter(target: Target): Eventual<Value>;
  retrieve(type: string, profile: string | undefined): FhirValue[];
  codesOf(vocabulary: Vocabulary): CodeSet;
  terminologyIdOf(canonical: string): string | undefined;
  warn(text: string): void;
}

interface Variable {
  readonly name: string;
  readonly value: Value;
  readonly outer: Variable | undefined;
}

export interface Scope {
  readonly environment: Environment;
  readonly library: LinkedLibrary;
  /** The locators of the library's clauses that were covered. */
  readonly covered: Set<string>;
  readonly variables: Variable | undefined;
}

export type Evaluate = (scope: Scope) => Eventual<Value>;

/** A missing node evaluates to null. */
export type Compile = (node: ElmNode | undefined) => Evaluate;

/** Compiles one type of node that decides by itself what it evaluates, and when. */
export type Form = (node: ElmNode, compile: Compile) => Evaluate;

export const withVariable = (
  { environment, library, covered, variables }: Scope,
  name: string,
  value: Value,
): Scope => ({ environment, library, covered, variables: { name, value, outer: variables } });

export function variableIn({ variables }: Scope, name: string): Value | undefined {
  for (let at = variables; at; at = at.outer) if (at.name === name) return at.value;
  return undefined;
}

export const andThen = <T, U>(value: Eventual<T>, next: (value: T) => Eventual<U>): Eventual<U> =>
  value instanceof Promise ? value.then(next) : next(value);

/** Maps the items one after another, so that the first error is always the same one. */
export function inTurn<T, U>(items: readonly T[], map: (item: T) => Eventual<U>): Eventual<U[]> {
  const results: U[] = [];
  const finish = async (pending: Promise<U>) => {
    results.push(await pending);
    for (const item of items.slice(results.length)) results.push(await map(item));
    return results;
  };
  for (const item of items) {
    const result = map(item);
    if (result instanceof Promise) return finish(result);
    results.push(result);
  }
  return results;
}

export const evaluateAll = (parts: readonly Evaluate[], scope: Scope): Eventual<Value[]> =>
  inTurn(parts, (part) => part(scope));
