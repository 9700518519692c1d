/** How the url of each of HL7's core StructureDefinitions begins. */
export const HL7_DEFINITIONS = 'http://hl7.org/fhir/StructureDefinition/';

/** The value set of the two codes that mark a Library as a ModelInfo. */
export const MODEL_INFO_TYPES = 'urn:canonry:ValueSet:model-info-library-type';

export const urlOf = (canonical: string): string => canonical.split('|', 1)[0] ?? canonical;
