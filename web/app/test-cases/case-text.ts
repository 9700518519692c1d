import { stringifyJson, type Json } from '../../../src/fhir/json';

export interface NamedCase {
  name: string;
  description: string | null;
}

/** The description leads, since the names of real cases are UUIDs. */
export const titleOfCase = ({ name, description }: NamedCase): string =>
  description?.trim() || name;

/** A count, a list of observed values, or a definition's value. */
export function textOfResult(value: unknown): string {
  if (Array.isArray(value)) return value.map(textOfResult).join(', ') || 'none';
  return typeof value === 'string' ? value : stringifyJson((value ?? null) as Json);
}
