import { asObject, asString, objectsIn } from '../../../../src/fhir/json';
import { valueInWords } from '../timeline/element-text';
import { spanInWords, timeInWords, type Period } from '../timeline/fhir-time';
import type { CaseResult } from './case-query';

const PERIOD_PARAMETER = 'Measurement Period';

const parametersOf = (result: CaseResult) =>
  objectsIn(asObject(result.case.content.parameters)?.parameter);

function asPeriod(json: unknown): Period | undefined {
  const [start, end] = [asString(asObject(json)?.start), asString(asObject(json)?.end)];
  return start && end ? { start, end } : undefined;
}

/** In the server's order. Where the case names none, the report tells which one was used. */
export function measurementPeriodOf(result: CaseResult): Period | undefined {
  const { period, expected } = result.case.content;
  return (
    period ??
    asPeriod(asObject(expected)?.period) ??
    asPeriod(parametersOf(result).find(({ name }) => name === PERIOD_PARAMETER)?.valuePeriod) ??
    asPeriod(asObject(result.output)?.period)
  );
}

/** What the logic is given beside the data, by name. */
export function inputsInWords(result: CaseResult): Record<string, string | undefined> {
  const period = measurementPeriodOf(result);
  const { evaluatedAt } = result.case.content;
  return {
    'Measurement period': period && spanInWords(period),
    'Evaluated at': evaluatedAt ? timeInWords(evaluatedAt) : undefined,
    Parameters: parametersOf(result)
      // Tools name the patient as `subject`, which tells a reader nothing.
      .filter(({ name }) => name !== 'subject' && !(period && name === PERIOD_PARAMETER))
      .map(({ name, ...value }) => `${asString(name)} = ${valueInWords(Object.values(value)[0])}`)
      .join('; '),
  };
}
