import { asString, type JsonObject } from '../../../src/fhir/json';

const NAMES: [RegExp, string][] = [
  [/snomed\.info/, 'SNOMED CT'],
  [/loinc\.org/, 'LOINC'],
  [/rxnorm/, 'RxNorm'],
  [/\/cpt$/, 'CPT'],
  [/icd-10-cm/, 'ICD-10-CM'],
  [/icd-9-cm/, 'ICD-9-CM'],
  [/\/icd-10$/, 'ICD-10'],
  [/cms\.gov\/Medicare\/Coding\/ICD10$/, 'ICD-10-PCS'],
  [/hcpcs/i, 'HCPCS'],
  [/\/sid\/cvx$/, 'CVX'],
  [/\/sid\/ndc$/, 'NDC'],
  [/unitsofmeasure\.org/, 'UCUM'],
];

/** What clinicians call a code system, if it is a common one. */
export const nameOfSystem = (system: string | undefined): string | undefined =>
  NAMES.find(([pattern]) => pattern.test(system ?? ''))?.[1];

/** Such as "LOINC 45755-6". */
export const codeInWords = ({ system, code }: JsonObject): string =>
  [nameOfSystem(asString(system)) ?? 'Code', asString(code)].filter(Boolean).join(' ');
