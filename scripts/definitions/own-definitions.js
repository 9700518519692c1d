// Definitions that HL7's pages give and that no current package holds.

export const HL7 = 'http://hl7.org/fhir/StructureDefinition/';

/** Ballots of R5 typed a ModelInfo Library `model-information`; R5 itself, `model-definition`. */
export const MODEL_INFO_TYPES = {
  resourceType: 'ValueSet',
  url: 'urn:canonry:ValueSet:model-info-library-type',
  compose: {
    include: [
      {
        system: 'http://terminology.hl7.org/CodeSystem/library-type',
        concept: [{ code: 'model-definition' }, { code: 'model-information' }],
      },
    ],
  },
};

export const OWN_VALUE_SETS = [MODEL_INFO_TYPES];

const simpleExtension = (name, { contexts, max, type }) => ({
  url: HL7 + name,
  type: 'Extension',
  baseDefinition: `${HL7}Extension`,
  context: contexts.map((expression) => ({ type: 'element', expression })),
  differential: {
    element: [
      { path: 'Extension', max },
      { path: 'Extension.extension', max: '0' },
      { path: 'Extension.value[x]', min: 1, type: [type] },
    ],
  },
});

export const OWN_EXTENSIONS = [
  // From STU3.
  simpleExtension('event-reasonReference', {
    contexts: ['Observation', 'DiagnosticReport'],
    max: '*',
    type: { code: 'Reference', targetProfile: [`${HL7}Condition`, `${HL7}Observation`] },
  }),
  // The R5 ballot allowed it anywhere. The extensions package lists a few resource types.
  simpleExtension('artifact-name', { contexts: ['Element'], max: '1', type: { code: 'string' } }),
];
