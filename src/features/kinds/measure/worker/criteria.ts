import { EvaluationError } from '../../../../core/evaluation/evaluation-error.js';
import { nodesAt } from '../../../../core/evaluation/program/elm.js';
import type {
  LinkedLibrary,
  LinkedProgram,
  Target,
} from '../../../../core/evaluation/program/linked-program.js';
import { OBSERVATION } from '../scoring/elements.js';
import type { Group } from '../scoring/groups.js';

const QUALIFIED = /^("[^"]+"|[^."]+)\.(.+)$/;

const unquoted = (name: string) => name.trim().replace(/^"(.*)"$/, '$1');

export const isFunction = ({ definition }: Target): boolean => definition.type === 'FunctionDef';

export const arityOf = ({ definition }: Target): number => nodesAt(definition, 'operand').length;

function namedIn(library: LinkedLibrary | undefined, name: string): Target[] {
  if (library === undefined) return [];
  const { definitions, functions } = library.elm;
  const found = definitions.get(name) ?? functions.get(name) ?? [];
  return [found].flat().map((definition) => ({ library, definition }));
}

/** The definition that a criterion names, or the overloads of the function. It may be `Library."Name"`. */
export function targetsOf({ root, libraries }: LinkedProgram, expression: string): Target[] {
  const own = namedIn(root, unquoted(expression));
  const [, qualifier, name] = QUALIFIED.exec(expression.trim()) ?? [];
  if (own.length > 0 || qualifier === undefined || name === undefined) return own;
  const library =
    root.includes.get(unquoted(qualifier)) ??
    libraries.findLast((it) => it.name === unquoted(qualifier));
  return namedIn(library, unquoted(name));
}

export function requiredTargets(
  program: LinkedProgram,
  expression: string,
  role: string,
): Target[] {
  const targets = targetsOf(program, expression);
  if (targets.length > 0) return targets;
  throw new EvaluationError(
    `The ${role} names "${unquoted(expression)}", which ${program.root.name} does not define.`,
  );
}

/** All that the groups name. Throws if one of the names means nothing. */
export const criteriaOf = (program: LinkedProgram, groups: Group[]): Target[] =>
  groups.flatMap(({ populations, stratifiers }) => [
    ...populations.flatMap(({ code, expression }) => {
      const targets = requiredTargets(program, expression, code);
      if (code === OBSERVATION || !targets.some(isFunction)) return targets;
      throw new EvaluationError(`The ${code} names "${expression}", which is a function.`);
    }),
    ...stratifiers
      .flatMap(({ parts }) => parts)
      .flatMap(({ expression }) => requiredTargets(program, expression, 'stratifier')),
  ]);
