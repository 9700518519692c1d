/** Any FHIR resource, as JSON. */
export interface Resource {
  resourceType: string;
  [element: string]: unknown;
}
