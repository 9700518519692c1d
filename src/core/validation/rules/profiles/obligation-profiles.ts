import { quoted } from '../../../../fhir/finding.js';
import { asObject, asString, stringsIn, type JsonObject } from '../../../../fhir/json.js';
import { urlOf } from '../../definitions/canonicals.js';
import { shortened } from '../../finding-collector.js';
import { additionalBindingsIn } from '../../profiles/additional-bindings.js';
import { extensionValues } from '../../profiles/extension-values.js';
import { reporterOf } from '../reporter.js';
import type { Rule } from '../rule.js';
import type { ElementCheck } from './stated-element.js';

const RULE = 'obligation-profile';

// These extensions began in HL7's tooling package, and are in use under each of their urls.
const TOOLS = 'http://hl7.org/fhir/tools/StructureDefinition/';
const FLAGS = ['obligation-profile-flag', 'obligation-profile', `${TOOLS}obligation-profile`];
const INHERITS = ['inherit-obligations', `${TOOLS}inherit-obligations`];

/** The parts of an ElementDefinition that change which content is valid, besides its cardinality. */
const STRUCTURAL = /^(slicing|type|constraint|maxLength|(fixed|pattern|m..Value)[A-Z].*)$/;
const ENFORCED_PURPOSES = new Set(['maximum', 'required', 'extensible']);

export const isObligationProfile = (definition: JsonObject): boolean =>
  FLAGS.some((name) => extensionValues(definition, name).includes(true));

/** An obligation profile may add obligations, mustSupport, cardinalities and advisory bindings. */
export const checkObligationElement: ElementCheck = ({ stated, base, definition, fault }) => {
  if (definition.differential === undefined) return;
  const refuse = (what: string) => fault(RULE, `has ${what}, which an obligation profile may not.`);
  if (stated.sliceName !== undefined && !base.isStated) refuse('a new slice');
  for (const name of Object.keys(stated)) if (STRUCTURAL.test(name)) refuse(`a ${quoted(name)}`);
  const binding = asObject(stated.binding) ?? {};
  const { strength, valueSet } = binding;
  if (typeof valueSet === 'string' && urlOf(valueSet) !== urlOf(base.binding?.valueSet ?? '')) {
    refuse('a value set of its own');
  } else if (base.binding && strength !== undefined && strength !== base.binding.strength) {
    refuse('a binding strength of its own');
  }
  const purposes = stringsIn(additionalBindingsIn(stated).map(({ purpose }) => purpose));
  const enforced = purposes.find((purpose) => ENFORCED_PURPOSES.has(purpose));
  if (enforced !== undefined) refuse(`an additional binding with the purpose ${enforced}`);
};

export const checkInheritedObligations: Rule = (node, context) => {
  const { object = {} } = node;
  const error = reporterOf(context, RULE);
  if (isObligationProfile(object) && object.derivation !== 'constraint') {
    error(node, 'An obligation profile needs the derivation constraint.');
  }
  const baseOf = ({ baseDefinition }: JsonObject) => urlOf(asString(baseDefinition) ?? '');
  for (const canonical of stringsIn(INHERITS.flatMap((name) => extensionValues(object, name)))) {
    const other =
      context.checker.conformance.editionsOf(canonical)[0]?.definition.structureDefinition;
    if (other === undefined) continue;
    const subject = `This profile inherits obligations from ${shortened(canonical)}`;
    if (!isObligationProfile(other)) error(node, `${subject}, which is no obligation profile.`);
    else if (baseOf(other) !== baseOf(object)) error(node, `${subject}, which has another base.`);
  }
};
