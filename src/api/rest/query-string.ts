import { BadParameter, NotSupported } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import type { Subset } from '../../fhir/subset.js';

/** They shape the answer, and any interaction takes them. */
export const GENERAL_PARAMETERS = new Set(['_format', '_pretty', '_summary', '_elements']);

export function singleValue(query: URLSearchParams, name: string): string | undefined {
  const values = query.getAll(name);
  if (new Set(values).size > 1)
    throw new BadParameter(`The parameter ${name} may be given only once.`);
  return values[0];
}

export function choiceValue<const Choice extends string>(
  query: URLSearchParams,
  name: string,
  choices: readonly Choice[],
): Choice | undefined {
  const value = singleValue(query, name);
  if (value === undefined || (choices as readonly string[]).includes(value))
    return value as Choice | undefined;
  throw new BadParameter(
    `The parameter ${name} takes ${choices.join(', ')}, not ${quoted(value)}.`,
  );
}

export function booleanValue(query: URLSearchParams, name: string): boolean | undefined {
  const value = choiceValue(query, name, ['true', 'false']);
  return value === undefined ? undefined : value === 'true';
}

export function wholeNumberValue(query: URLSearchParams, name: string): number | undefined {
  const value = singleValue(query, name);
  if (value === undefined) return undefined;
  if (/^\d+$/.test(value)) return Math.min(Number(value), 2 ** 31 - 1);
  throw new BadParameter(
    `The parameter ${name} takes a whole number from 0 up, not ${quoted(value)}.`,
  );
}

export const listValue = (query: URLSearchParams, name: string): string[] =>
  query
    .getAll(name)
    .flatMap((value) => value.split(','))
    .map((item) => item.trim())
    .filter((item) => item !== '');

export function demandKnownParameters(
  query: URLSearchParams,
  known: readonly string[],
  where: string,
): void {
  for (const name of query.keys()) {
    if (GENERAL_PARAMETERS.has(name) || known.includes(name)) continue;
    const takes = known.length === 0 ? '' : ` It takes ${known.join(', ')}.`;
    throw new NotSupported(`${where} has no parameter ${quoted(name)}.${takes}`);
  }
}

/** What `_summary` and `_elements` ask for, or nothing if that is the whole resource. */
export function subsetAskedFor(query: URLSearchParams): Subset | undefined {
  if (!query.has('_summary') && !query.has('_elements')) return undefined;
  const summary = choiceValue(query, '_summary', ['true', 'text', 'data', 'false', 'count']);
  const elements = listValue(query, '_elements');
  if (summary === undefined || summary === 'false' || summary === 'count')
    return elements.length > 0 ? { elements } : undefined;
  return { summary, ...(elements.length > 0 && { elements }) };
}
