import { quoted } from '../../../../../fhir/finding.js';
import { asString, objectsIn, stringsIn } from '../../../../../fhir/json.js';
import type { ElementNode } from '../../../element-node.js';
import { shortened } from '../../../finding-collector.js';
import type { Rule, RuleContext } from '../../rule.js';
import { childOf, repeatsAmong, textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';
import { checkProfileType, definitionNamedBy } from './named-definitions.js';
import {
  describeOccurs,
  describeParameter,
  isLooser,
  isOpenType,
  occursOf,
} from './operation-parameters.js';

function checkParameters(parameters: ElementNode[], context: RuleContext): void {
  const report = reporterOf(context, 'operation-parameter');
  for (const parameter of parameters) {
    const [{ min, max }, name] = [occursOf(parameter.object), describeParameter(parameter.object)];
    if (Number.isNaN(max)) report(parameter, `The max of the ${name} must be a number or "*".`);
    else if (min < 0 || min > max)
      report(parameter, `The ${name} cannot occur ${min}..${max} times.`);
    for (const profile of parameter.childrenNamed('targetProfile'))
      checkProfileType(profile, textOf(parameter, 'type'), context, report);
    checkParameters(parameter.childrenNamed('part'), context);
  }
  // In R5, one name may be defined for each scope.
  const keyOf = ({ object }: ElementNode) =>
    describeParameter(object) + stringsIn(object?.scope).join();
  for (const [parameter] of repeatsAmong(parameters, keyOf))
    report(parameter, `The ${describeParameter(parameter.object)} is defined twice.`, 'warning');
}

function checkOverloads(operation: ElementNode, context: RuleContext): void {
  const names = new Set(objectsIn(operation.object?.parameter).map(({ name }) => name));
  for (const overload of operation.childrenNamed('overload')) {
    for (const at of overload.childrenNamed('parameterName')) {
      if (typeof at.value === 'string' && !names.has(at.value))
        reporterOf(context, 'operation-parameter')(
          at,
          `There is no parameter ${quoted(at.value)}.`,
        );
    }
  }
}

/** The specification only advises that a derived operation keep to its base. */
function checkAgainstBase(operation: ElementNode, context: RuleContext): void {
  const at = childOf(operation, 'base');
  const base = definitionNamedBy(at, 'OperationDefinition', context);
  if (at === undefined || base === undefined) return;
  const warn = (node: ElementNode, message: string) =>
    reporterOf(context, 'operation-base')(node, message, 'warning');
  if (base.kind !== operation.object?.kind)
    warn(at, `The base is of the kind ${quoted(asString(base.kind) ?? '')}.`);
  const own = new Map(
    operation.childrenNamed('parameter').map((it) => [describeParameter(it.object), it]),
  );
  for (const inherited of objectsIn(base.parameter)) {
    context.checker.conformance.spend(1);
    const [name, occurs] = [describeParameter(inherited), occursOf(inherited)];
    const parameter = own.get(name);
    if (parameter === undefined) {
      if (occurs.min > 0) warn(at, `The base requires the ${name}, which is not defined here.`);
      continue;
    }
    if (isLooser(occursOf(parameter.object), occurs))
      warn(parameter, `The base allows the ${name} only ${describeOccurs(occurs)} times.`);
    const type = asString(inherited.type);
    if (type !== undefined && !isOpenType(type) && type !== textOf(parameter, 'type'))
      warn(parameter, `In the base, the ${name} is of type ${shortened(type)}.`);
  }
}

export const checkOperationDefinition: Rule = (operation, context) => {
  checkParameters(operation.childrenNamed('parameter'), context);
  checkOverloads(operation, context);
  checkAgainstBase(operation, context);
};
