import { EvaluationError } from '../../../../core/evaluation/evaluation-error.js';
import { nodesAt } from '../../../../core/evaluation/program/elm.js';
import type { LinkedProgram, Target } from '../../../../core/evaluation/program/linked-program.js';
import {
  isFunction,
  targetsOf,
  unquoted,
} from '../../../../core/evaluation/program/named-targets.js';
import { OBSERVATION } from '../scoring/elements.js';
import type { Group } from '../scoring/groups.js';

export const arityOf = ({ definition }: Target): number => nodesAt(definition, 'operand').length;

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
