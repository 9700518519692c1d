import { objectsIn, stringifyIndented, asObject, type Json } from '../../../../src/fhir/json';
import type { CaseResult } from '../case/case-query';

/** All that can be edited, as text. The server parses the JSON, so decimals keep their digits. */
export interface CaseForm {
  name: string;
  description: string;
  start: string;
  end: string;
  evaluatedAt: string;
  data: string;
  expected: string;
  parameters: string;
}

const textOf = (json: unknown): string => (json ? stringifyIndented(json as Json) : '');

export const formOfCase = ({ name, case: { description, content } }: CaseResult): CaseForm => ({
  name,
  description: description ?? '',
  start: content.period?.start ?? '',
  end: content.period?.end ?? '',
  evaluatedAt: content.evaluatedAt ?? '',
  data: textOf(content.data),
  expected: textOf(content.expected),
  parameters: textOf(content.parameters),
});

/** It takes another case's period, and the profile without which QI-Core finds no Patient. */
export function formOfNewCase(sibling: CaseResult | null): CaseForm {
  const { data, period } = sibling?.case.content ?? {};
  const other = objectsIn(data).find(({ resourceType }) => resourceType === 'Patient');
  const profile = asObject(other?.meta)?.profile;
  const patient = {
    resourceType: 'Patient',
    id: 'patient',
    ...(profile ? { meta: { profile } } : {}),
    gender: 'female',
    birthDate: '1970-01-01',
  };
  return {
    name: '',
    description: '',
    start: period?.start ?? '',
    end: period?.end ?? '',
    evaluatedAt: '',
    data: textOf([patient]),
    expected: '',
    parameters: '',
  };
}

/** Null clears a field. One that was always empty is left out, since a pasted Bundle may fill it. */
export function inputOf(form: CaseForm, initial: CaseForm) {
  const entry = (field: keyof CaseForm) =>
    form[field].trim() || (initial[field] ? null : undefined);
  const [start, end] = [form.start.trim(), form.end.trim()];
  return {
    description: entry('description'),
    period: start || end ? { start, end } : initial.start ? null : undefined,
    evaluatedAt: entry('evaluatedAt'),
    data: form.data,
    expected: entry('expected'),
    parameters: entry('parameters'),
  };
}
