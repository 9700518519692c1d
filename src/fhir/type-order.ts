// The order in which the catalogue lists resource types, on the server and in the web app.

const LEADING_TYPES = [
  'ImplementationGuide',
  'Measure',
  'PlanDefinition',
  'Library',
  'Evidence',
  'MessageDefinition',
  'TestScript',
];

/** A guide brings these by the hundred, and few readers come for them. */
const TERMINOLOGY_TYPES = ['ValueSet', 'CodeSystem', 'ConceptMap', 'NamingSystem'];

const ORDER = [...LEADING_TYPES, 'any other', ...TERMINOLOGY_TYPES];

export const RANKED_TYPES = [...LEADING_TYPES, ...TERMINOLOGY_TYPES];

export const rankOfType = (type: string): number =>
  ORDER.indexOf(RANKED_TYPES.includes(type) ? type : 'any other');

export const isTerminology = (type: string): boolean => TERMINOLOGY_TYPES.includes(type);
