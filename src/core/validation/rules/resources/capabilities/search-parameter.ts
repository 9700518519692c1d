import { asString, stringsIn } from '../../../../../fhir/json.js';
import type { ElementNode } from '../../../element-node.js';
import { eitherOf, shortened } from '../../../finding-collector.js';
import type { Rule, RuleContext } from '../../rule.js';
import { childOf, textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';
import { ExpressionPaths, type Types } from './expression-paths.js';
import { appliesTo, definitionNamedBy } from './named-definitions.js';

const STEPS_TO_PARSE_A_CHARACTER = 20;

function checkDerivation(parameter: ElementNode, context: RuleContext): void {
  const report = reporterOf(context, 'search-parameter');
  const origin = definitionNamedBy(childOf(parameter, 'derivedFrom'), 'SearchParameter', context);
  if (origin === undefined) return;
  const name = `${shortened(textOf(parameter, 'derivedFrom') ?? '')}, which this derives from,`;
  const [type, originalType] = [childOf(parameter, 'type'), asString(origin.type)];
  if (type && originalType !== undefined && type.value !== originalType)
    report(type, `${name} has the type ${shortened(originalType)}.`);
  for (const base of parameter.childrenNamed('base')) {
    context.checker.conformance.spend(stringsIn(origin.base).length);
    if (typeof base.value === 'string' && !appliesTo(origin, base.value, parameter))
      report(base, `${name} applies only to ${shortened(eitherOf(stringsIn(origin.base)))}.`);
  }
}

function checkComponents(parameter: ElementNode, context: RuleContext): void {
  const report = reporterOf(context, 'search-parameter');
  const components = parameter.childrenNamed('component');
  if (textOf(parameter, 'type') !== 'composite') {
    if (components[0]) report(components[0], 'Only a composite has components.', 'warning');
  } else if (components.length < 2) {
    report(parameter, 'A composite needs at least two components.');
  }
  for (const component of components) {
    const definition = childOf(component, 'definition');
    if (definitionNamedBy(definition, 'SearchParameter', context)?.type === 'composite')
      report(component, 'A component cannot itself be a composite.', 'warning');
  }
}

const followed = new WeakMap<ElementNode, ExpressionPaths>();

/** Reports the faults of the holder's expression, which is parsed only in the first pass. */
function follow(holder: ElementNode, focus: Types, context: RuleContext) {
  const expression = childOf(holder, 'expression');
  if (typeof expression?.value !== 'string') return undefined;
  let paths = followed.get(expression);
  if (paths === undefined) {
    const stepsForEach = STEPS_TO_PARSE_A_CHARACTER + (focus?.length ?? 0);
    context.checker.conformance.spend(expression.value.length * stepsForEach);
    paths = new ExpressionPaths(expression.value, focus, holder.definitions);
    followed.set(expression, paths);
  }
  for (const fault of paths.faults) reporterOf(context, 'search-expression')(expression, fault);
  return { expression, paths };
}

function checkExpressions(parameter: ElementNode, context: RuleContext): void {
  const bases = [...new Set(stringsIn(parameter.object?.base))];
  const areConcrete = bases.every((base) => parameter.definitions.isResourceType(base));
  const focus = areConcrete && bases.length > 0 ? bases : undefined;
  const own = follow(parameter, focus, context);
  for (const component of parameter.childrenNamed('component'))
    follow(component, own?.paths.yields, context);
  if (own === undefined || focus === undefined) return;
  const { roots } = own.paths;
  const others = [...roots].filter((root) => !bases.includes(root));
  if (others.length === 0) return;
  // One that is copied from a parameter with more bases still finds what it should.
  reporterOf(context, 'search-expression')(
    own.expression,
    `The expression is about ${eitherOf(others)}, but the base is ${eitherOf(bases)}.`,
    others.length === roots.size ? 'error' : 'warning',
  );
}

export const checkSearchParameter: Rule = (parameter, context) => {
  checkDerivation(parameter, context);
  checkComponents(parameter, context);
  checkExpressions(parameter, context);
};
