import type { Rule } from '../../rule.js';
import { textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';

/** Only a warning, since the engines of forms and plans add functions and syntax of their own. */
export const checkExpression: Rule = (node, context) => {
  const expression = textOf(node, 'expression');
  if (!expression || textOf(node, 'language') !== 'text/fhirpath') return;
  const reason = context.fhirPathFault({ expression });
  if (reason !== undefined)
    reporterOf(context, 'expression', 'value')(node, `This expression ${reason}`, 'warning');
};
