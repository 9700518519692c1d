/** How the url of each of HL7's core StructureDefinitions begins. */
export const HL7_DEFINITIONS = 'http://hl7.org/fhir/StructureDefinition/';

export const urlOf = (canonical: string): string => canonical.split('|', 1)[0] ?? canonical;
