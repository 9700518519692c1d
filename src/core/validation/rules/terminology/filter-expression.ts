import { quoted } from '../../../../fhir/finding.js';
import { asObject, asString, type JsonObject } from '../../../../fhir/json.js';
import { oncePer } from '../../../../fhir/once-per.js';
import type { ElementNode } from '../../element-node.js';
import { extensionsNamed, extensionValues } from '../../profiles/extension-values.js';
import { childOf } from '../resources/node-values.js';
import { reporterOf } from '../reporter.js';
import type { Rule, RuleContext } from '../rule.js';

const PARAMETER = 'http://hl7.org/fhir/tools/StructureDefinition/valueset-parameter';
/** A string or a comment, which is passed over, or a variable. */
const VARIABLE = /'(?:[^'\\]|\\.)*'?|\/\/.*|%(?:(\w+)|`([^`]*)`|'([^']*)')/g;
const PREDEFINED = /^(context|resource|rootResource|ucum|sct|loinc|terminologies|(vs|ext)-.+)$/;

const parametersOf = oncePer(
  ({ object }: ElementNode) =>
    new Set(extensionsNamed(object, PARAMETER).flatMap((it) => extensionValues(it, 'name'))),
);

function faultOf({ language, expression }: JsonObject, filter: ElementNode, context: RuleContext) {
  if (language !== 'text/fhirpath')
    return `is in ${quoted(asString(language) ?? '')}, but must be in text/fhirpath.`;
  if (typeof expression !== 'string') return undefined;
  const reason = context.fhirPathFault({ expression });
  if (reason !== undefined || expression.includes('defineVariable')) return reason;
  for (const [, ...names] of expression.matchAll(VARIABLE)) {
    const name = names.join('');
    if (name !== '' && !PREDEFINED.test(name) && !parametersOf(filter.resource).has(name))
      return `uses ${quoted(name)}, which is no parameter of this value set.`;
  }
  return undefined;
}

/** A filter may take its value from an expression over the value set's parameters. */
export const checkFilterExpression: Rule = (filter, context) => {
  const value = childOf(filter, 'value');
  const expression = asObject(extensionValues(value?.object, 'cqf-expression')[0]);
  if (value === undefined || expression === undefined) return;
  const fault =
    value.value === undefined
      ? faultOf(expression, filter, context)
      : 'stands beside a value. Give only one of them.';
  if (fault !== undefined)
    reporterOf(context, 'valueset-filter', 'invalid')(value, `The filter's expression ${fault}`);
};
