import { quoted } from '../../../../fhir/finding.js';
import { asObject, asString, objectsIn } from '../../../../fhir/json.js';
import { isA } from '../../base/base-rules.js';
import { shortened } from '../../finding-collector.js';
import { isWeaker } from '../../profiles/constraint-tree.js';
import { listed } from './element-types.js';
import { knownTypesOf } from './element-values.js';
import { codesBeyond } from './narrowing.js';
import type { ElementCheck, StatedElement } from './stated-element.js';

const RULE = 'differential-binding';

export const BINDABLE = [
  'string',
  'uri',
  'Coding',
  'CodeableConcept',
  'CodeableReference',
  'Quantity',
];

/** The type of what a binding names, if that is known and is no ValueSet. */
function otherTypeAt(canonical: string, { definition, sources }: StatedElement) {
  if (canonical.startsWith('#')) {
    const all = objectsIn(definition.contained);
    sources.conformance.spend(all.length);
    const contained = all.find(({ id }) => id === canonical.slice(1));
    return contained?.resourceType === 'ValueSet' ? undefined : asString(contained?.resourceType);
  }
  const { terminology } = sources.conformance;
  if (terminology('ValueSet', canonical)) return undefined;
  return terminology('CodeSystem', canonical) && 'CodeSystem';
}

export const checkBindingTarget: ElementCheck = (element) => {
  const { stated, sources, fault } = element;
  const binding = asObject(stated.binding);
  if (binding === undefined) return;
  const types = knownTypesOf(element);
  const { definitions } = sources;
  // Older profiles bind an extension where they mean its value, and a Range for its units.
  const isBindable = (type: string) =>
    [...BINDABLE, 'Extension', 'Range'].some((it) => isA({ type, definitions }, it));
  // Where the types are written beside the binding, eld-11 says the same.
  if (stated.type === undefined && types.length > 0 && !types.some(isBindable)) {
    fault(RULE, `has a binding, but ${listed(types)} holds no code.`);
  }
  const valueSet = asString(binding.valueSet);
  const other = valueSet === undefined ? undefined : otherTypeAt(valueSet, element);
  if (other !== undefined) {
    fault(
      RULE,
      `is bound to ${shortened(valueSet ?? '')}, which is a ${shortened(other, 64)} and no ValueSet.`,
    );
  }
};

/** A fixed code outside the required value set leaves no value that is valid. */
export const checkFixedCode: ElementCheck = ({ stated, derived, sources, fault }) => {
  const { binding } = derived;
  const code = asString(stated.fixedCode ?? stated.patternCode);
  if (code === undefined || binding?.strength !== 'required') return;
  if (sources.conformance.codesOf(binding, binding.container).has(code) !== false) return;
  fault(
    RULE,
    `requires the code ${quoted(code)}, which is not in its required value set ${shortened(binding.valueSet)}.`,
  );
};

export const checkBindingAgainstBase: ElementCheck = ({
  stated,
  base,
  derived,
  sources,
  fault,
}) => {
  const [binding, wider] = [asObject(stated.binding), base.binding];
  if (binding === undefined || wider === undefined || isWeaker(wider.strength, 'extensible'))
    return;
  const strength = asString(binding.strength);
  const isRequired = wider.strength === 'required';
  if (strength !== undefined && isWeaker(strength, wider.strength)) {
    fault(
      RULE,
      `weakens the ${wider.strength} binding of its base to ${shortened(strength, 20)}.`,
      isRequired ? 'error' : 'warning',
    );
    return;
  }
  const beyond =
    isRequired && derived.binding && codesBeyond(derived.binding, wider, sources.conformance);
  if (beyond) {
    fault(
      RULE,
      `is bound to a value set with ${beyond}, which the required value set of its base, ${shortened(wider.valueSet)}, does not have.`,
    );
  }
};
