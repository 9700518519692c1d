import { EvaluationError } from '../../evaluation-error.js';
import { Code, codesOf, Concept, itemsOf, Vocabulary, type Value } from '../../values/value.js';
import type { Environment } from '../scope.js';
import { each, type Operator, type Operators } from './operator.js';

/** A string stands for a code of any system. */
export type Coded = Code | string;

export const codedIn = (value: Value): Coded[] =>
  itemsOf(value).flatMap((item): Coded[] => {
    if (item instanceof Concept) return codesOf(item);
    return item instanceof Code || typeof item === 'string' ? [item] : [];
  });

/** Throws if a value set is missing or empty, whether or not there is a code to test. */
export function membershipIn(
  vocabulary: Vocabulary,
  environment: Environment,
): (code: Coded) => boolean {
  const listed = vocabulary.kind === 'ValueSet' ? environment.codesOf(vocabulary) : undefined;
  return (code) => {
    const isText = typeof code === 'string';
    if (!isText && (code.system == null || !(listed || code.system === vocabulary.id))) {
      return false;
    }
    const codes = listed ?? environment.codesOf(vocabulary);
    return (isText ? codes.has(code) : codes.has(code.code, code.system)) === true;
  };
}

const isMember: Operator =
  () =>
  ([codes = null, named, computed], environment) => {
    const vocabulary = named ?? computed;
    if (!(vocabulary instanceof Vocabulary)) {
      throw new EvaluationError('The value set or code system to look in is null.');
    }
    return codedIn(codes).some(membershipIn(vocabulary, environment));
  };

const expansionOf = (valueSet: Vocabulary, environment: Environment): Code[] =>
  [...environment.codesOf(valueSet).listed].flatMap(([system, codes]) =>
    [...codes].map((code) => new Code(code, system)),
  );

const isValueSet = (value: Value): value is Vocabulary =>
  value instanceof Vocabulary && value.kind === 'ValueSet';

/** Two value sets are equivalent if they have the same codes. Undefined unless both are value sets. */
export function equivalentValueSets(a: Value, b: Value, environment: Environment) {
  if (!isValueSet(a) || !isValueSet(b)) return undefined;
  const covers = (one: Vocabulary, other: Vocabulary) =>
    expansionOf(other, environment).every(membershipIn(one, environment));
  return (a.id === b.id && a.version === b.version) || (covers(a, b) && covers(b, a));
}

export const MEMBERSHIP_OPERATORS: Operators = {
  ...each('InValueSet AnyInValueSet InCodeSystem AnyInCodeSystem', isMember),
  ExpandValueSet:
    () =>
    ([valueSet], environment) =>
      valueSet instanceof Vocabulary ? expansionOf(valueSet, environment) : null,
};
