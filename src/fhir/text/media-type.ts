/** `text/cql` of `Text/CQL; charset=utf-8`. */
export const essenceOf = (mediaType: string): string =>
  (mediaType.split(';')[0] ?? '').trim().toLowerCase();

export const charsetOf = (mediaType: string | undefined): string | undefined =>
  /;\s*charset\s*=\s*"?([\w.:-]+)/i.exec(mediaType ?? '')?.[1];

/** The `4.0` of `application/fhir+json; fhirVersion=4.0`. */
export const fhirVersionOf = (mediaType: string): string | undefined =>
  /;\s*fhirVersion\s*=\s*"?([^";,\s]*)/i.exec(mediaType)?.[1];

export type Syntax = 'json' | 'xml';

export function syntaxOf(mediaType: string): Syntax | undefined {
  const essence = essenceOf(mediaType);
  if (/(^|[/+])json(\+fhir)?$/.test(essence)) return 'json';
  if (/(^|[/+])xml(\+fhir)?$/.test(essence)) return 'xml';
  return undefined;
}
