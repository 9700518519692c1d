import { HL7, OWN, profile, withRules } from '../../validation.fixtures.js';

/** A profile on a resource type. The keys of `elements` leave out the type. */
export const resourceProfile = (name, type, elements, rest) =>
  profile(
    name,
    type,
    Object.fromEntries(
      Object.entries(elements).map(([id, it]) => [id ? `${type}.${id}` : type, it]),
    ),
    { kind: 'resource', ...rest },
  );

export const extensionDefinition = (name, { 'value[x]': value = {}, ...elements }, rest) =>
  resourceProfile(
    name,
    'Extension',
    { ...elements, url: { fixedUri: OWN + name }, 'value[x]': value },
    { kind: 'complex-type', context: [{ type: 'element', expression: 'Patient' }], ...rest },
  );

export const valueSet = (name, ...codes) => ({
  resourceType: 'ValueSet',
  url: OWN + name,
  compose: { include: [{ system: `${OWN}colours`, concept: codes.map((code) => ({ code })) }] },
});

export const bound = (name, strength = 'required') => ({
  binding: { strength, valueSet: OWN + name },
});

export const typed = (...codes) => ({ type: codes.map((code) => ({ code })) });

export const refersTo = (...targetProfile) => ({ type: [{ code: 'Reference', targetProfile }] });

export const slicedBy = (path, rules = 'open', type = 'value') => ({
  slicing: { discriminator: [{ type, path }], rules },
});

export const invariant = (key, expression) => ({
  constraint: [{ key, severity: 'error', human: `As ${expression} says`, expression }],
});

export const hl7Extension = (name, value) => ({ url: HL7 + name, ...value });

/** The errors of a resource, each as its rule and its message. */
export async function errorsOf(resource, stored = [], fhir = 'r4') {
  const findings = await withRules(resource, { stored, fhir });
  return findings.filter((it) => it.severity === 'error').map((it) => `${it.rule}: ${it.message}`);
}

/** What `errorsOf` gives for one error with this text, or for none. */
export const only = (text) => (text === undefined ? [] : [expect.stringContaining(text)]);
