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

/** Tools give groups ids such as 6621259b0f0a9077c1d5b582. A person knows such a group by its number. */
export function labelOfGroup(id: string, ids: readonly (string | null | undefined)[]): string {
  return /^[\da-f-]{20,}$/i.test(id) && ids.includes(id) ? String(ids.indexOf(id) + 1) : id;
}
