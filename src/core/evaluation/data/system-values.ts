import { quoted } from '../../../fhir/finding.js';
import { stringifyJson, type Json } from '../../../fhir/json.js';
import { EvaluationError } from '../evaluation-error.js';
import { parseDateTime, parseTime } from '../values/time.js';
import type { Value } from '../values/value.js';

type Reader = [expected: string, read: (json: Json) => Value | undefined];

const fromText = (parse: (text: string) => Value | undefined) => (json: Json) =>
  typeof json === 'string' ? parse(json) : undefined;

const READERS: Record<string, Reader | undefined> = {
  'System.Boolean': ['true or false', (json) => (typeof json === 'boolean' ? json : undefined)],
  'System.Integer': [
    'a whole number',
    (json) => (typeof json === 'number' && Number.isInteger(json) ? json : undefined),
  ],
  'System.Decimal': ['a number', (json) => (typeof json === 'number' ? json : undefined)],
  'System.Date': ['a valid date', fromText((text) => parseDateTime(text)?.getDate())],
  'System.DateTime': ['a valid date and time', fromText(parseDateTime)],
  'System.Time': ['a valid time', fromText(parseTime)],
};

const TEXT: Reader = ['a string', fromText((text) => text)];

/** The value of a FHIR primitive. `place` names it if it cannot be read. */
export function systemValue(json: Json, type: string, place: string): Value {
  const [expected, read] = READERS[type] ?? TEXT;
  const value = read(json);
  if (value !== undefined) return value;
  const found = typeof json === 'string' ? quoted(json) : stringifyJson(json).slice(0, 80);
  throw new EvaluationError(`${place} is ${found}, and must be ${expected}.`);
}
