// Pairs the populations in an expected MeasureReport with those of a Measure.
import { EvaluationError } from '../../../../core/evaluation/evaluation-error.js';
import { asObject, asString, objectsIn, type JsonObject } from '../../../../fhir/json.js';
import { codeOf, nameIn, OBSERVATION } from './elements.js';
import type { Population } from './groups.js';
import { OBSERVED_VALUE } from './report.js';

export interface ExpectedPopulation {
  what: string;
  /** None if the Measure lacks it. Several if the report does not say which observation it means. */
  populations: Population[];
  isObservation: boolean;
  /** One count, or each observed value. */
  values: (number | null)[];
}

/** Undefined if the entry leaves it open. */
function valueOf(entry: JsonObject, isObservation: boolean): number | null | undefined {
  const observed = objectsIn(entry.extension).find(({ url }) => url === OBSERVED_VALUE);
  const value = observed?.valueDecimal ?? entry.count;
  if (typeof value === 'number') return value;
  if (value === undefined) return isObservation && entry._count !== undefined ? null : undefined;
  throw new EvaluationError(`The expected count ${JSON.stringify(value)} is not a number.`);
}

/** MADiE once had a code for each kind of observation. It now has one, and numbers the ids. */
function observationsFor(entry: JsonObject, code: string, all: Population[]): Population[] {
  const observations = all.filter((it) => it.code === OBSERVATION);
  const [id = '', text] = [asString(entry.id), asObject(entry.code)?.text];
  const term = /^(denominator|numerator)/i.exec(code === OBSERVATION ? id : code)?.[1];
  const possible = observations.filter(
    ({ source }) => term === undefined || source?.code === term.toLowerCase(),
  );
  const named =
    possible.find(({ what }) => what === text) ??
    possible.find((it) => it.id !== undefined && `${id}_`.startsWith(`${it.id}_`));
  return named ? [named] : possible;
}

export function expectedPopulations(holder: JsonObject, all: Population[]): ExpectedPopulation[] {
  const found = new Map<string, ExpectedPopulation>();
  const seen: string[] = [];
  for (const entry of objectsIn(holder.population)) {
    const withId = all.find(({ id }) => id !== undefined && id === entry.id);
    const code =
      codeOf(entry.code) ?? withId?.code ?? nameIn(entry.code) ?? 'a population with no code';
    const isObservation = code.endsWith('-observation');
    const alike = all.filter((it) => it.code === code);
    const position = seen.filter((it) => it === code).length;
    seen.push(code);
    const value = valueOf(entry, isObservation);
    if (value === undefined) continue;
    const populations = isObservation
      ? observationsFor(entry, code, all)
      : [withId?.code === code ? withId : (alike[position] ?? [])].flat();
    const unmatched = isObservation || position === 0 ? code : `${code} ${position + 1}`;
    const what = (populations.length === 1 ? populations[0]?.what : undefined) ?? unmatched;
    const key = isObservation ? what : String(seen.length);
    const expected = found.get(key) ?? { what, populations, isObservation, values: [] };
    expected.values.push(value);
    found.set(key, expected);
  }
  return [...found.values()];
}
