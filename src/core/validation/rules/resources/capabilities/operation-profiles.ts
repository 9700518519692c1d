import { quoted } from '../../../../../fhir/finding.js';
import { asString, stringsIn } from '../../../../../fhir/json.js';
import { HL7_DEFINITIONS } from '../../../definitions/canonicals.js';
import type { ElementNode } from '../../../element-node.js';
import { eitherOf, shortened } from '../../../finding-collector.js';
import type { Constraint } from '../../../profiles/constraint-tree.js';
import { extensionValues } from '../../../profiles/extension-values.js';
import type { Rule } from '../../rule.js';
import { childOf, textOf } from '../node-values.js';
import { reporterOf } from '../../reporter.js';
import { checkProfileType, profileNamedBy } from './named-definitions.js';
import { describeOccurs, isLooser, isOpenType, occursOf } from './operation-parameters.js';

const ALLOWED_TYPE = `${HL7_DEFINITIONS}operationdefinition-allowed-type`;

function typesOf(parameter: ElementNode): string[] {
  const allowed = [
    parameter.object?.allowedType,
    extensionValues(parameter.object, ALLOWED_TYPE),
  ].flatMap(stringsIn);
  return allowed.length > 0 ? allowed : stringsIn(parameter.object?.type);
}

/** The types that a slice of Parameters.parameter names for its value or its resource. */
const typesIn = ({ children }: Constraint): string[] =>
  ['value', 'resource'].flatMap((name) => {
    const { max, types = [] } = children.get(name) ?? {};
    return max === 0 ? [] : types.map(({ code }) => code);
  });

function* conflictsOf(parameter: ElementNode, slice: Constraint): Generator<string> {
  const occurs = occursOf(parameter.object);
  if (isLooser(slice, occurs))
    yield `is ${describeOccurs(occurs)} here, but ${describeOccurs(slice)}`;
  const allowed = typesOf(parameter);
  if (allowed.length === 0 || allowed.some(isOpenType)) return;
  const others = typesIn(slice).filter((type) => !isOpenType(type) && !allowed.includes(type));
  if (others.length > 0)
    yield shortened(`is of type ${eitherOf(allowed)} here, but may be ${eitherOf(others)}`);
}

/** `inputProfile` and `outputProfile` may add to what the parameters say, but not conflict with it. */
export const checkOperationProfiles: Rule = (operation, context) => {
  const report = reporterOf(context, 'operation-profile');

  function compare(parameters: ElementNode[], sliced: Constraint | undefined, at: ElementNode) {
    const byName = new Map(parameters.map((it) => [textOf(it, 'name'), it]));
    for (const slice of sliced?.slices.values() ?? []) {
      context.checker.conformance.spend(1);
      const { fixed, patterns = [] } = slice.children.get('name') ?? {};
      const name = asString(fixed ?? patterns[0]);
      if (name === undefined) continue;
      const parameter = byName.get(name);
      if (parameter === undefined) {
        const message = `The profile has a parameter ${quoted(name)} that the operation lacks.`;
        if (slice.max > 0) report(at, message, slice.min > 0 ? 'error' : 'warning');
        continue;
      }
      // Published profiles leave much about a part to the operation, and both apply.
      const severity = parameter.name === 'part' ? 'warning' : 'error';
      for (const conflict of conflictsOf(parameter, slice))
        report(parameter, `The parameter ${quoted(name)} ${conflict} in the ${at.name}.`, severity);
      compare(parameter.childrenNamed('part'), slice.children.get('part'), at);
    }
  }

  for (const use of ['in', 'out']) {
    const at = childOf(operation, `${use}putProfile`);
    if (at === undefined) continue;
    checkProfileType(at, 'Parameters', context, report);
    const parameters = operation.childrenNamed('parameter').filter((it) => it.object?.use === use);
    compare(parameters, profileNamedBy(at, context)?.root.children.get('parameter'), at);
  }
};
