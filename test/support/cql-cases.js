// Invented data for the engine's tests.
export const SYSTEM = 'urn:alphabet';

export const patient = (id = 'p', elements) => ({ resourceType: 'Patient', id, ...elements });

export const about = (id) => ({ subject: { reference: `Patient/${id}` } });

export const coded = (code) => ({ coding: [{ system: SYSTEM, code }] });

export const valueSet = (name, codes, elements) => ({
  resourceType: 'ValueSet',
  url: `urn:${name}`,
  expansion: { contains: codes.map((code) => ({ system: SYSTEM, code })) },
  ...elements,
});

export const parameters = (...parameter) => ({ resourceType: 'Parameters', parameter });

export const fhirLibrary = (name, body) => `library ${name}
using FHIR version '4.0.1'
include FHIRHelpers version '4.0.1'
${body}`;
