import { isResource, type Resource } from '../../../fhir/json.js';
import { EvaluationError } from '../evaluation-error.js';
import type { FhirValue } from '../values/value.js';
import { resourceValue } from './fhir-model.js';
import { ownersOf } from './ownership.js';
import { labelOf, Records } from './records.js';

export interface DataSet {
  /** What the Unfiltered context sees. */
  all: Records;
  patients: Records[];
  warnings: string[];
}

const isPatient = ({ typeNames }: FhirValue): boolean => typeNames[0] === 'Patient';

function readResources(resources: Resource[], warnings: string[]): FhirValue[] {
  return resources.map((resource) => {
    if (!isResource(resource))
      throw new EvaluationError('The data has an item that is no resource.');
    return resourceValue(resource, (text) => warnings.push(text));
  });
}

/** As in cql-exec-fhir, the only patient sees everything. Published test cases rely on that. */
function recordsOfOnly(patient: FhirValue, all: FhirValue[], warnings: string[]): Records {
  const { reference } = patient;
  for (const record of all) {
    const owners = ownersOf(record) ?? [];
    if (owners.length === 0 || owners.includes(reference ?? '')) continue;
    warnings.push(
      `${labelOf(record)} is about ${owners.join(' and ')}, but the patient is ${labelOf(patient)}. It is counted as this patient's.`,
    );
  }
  return new Records(all, reference);
}

function recordsOfEach(patients: FhirValue[], all: FhirValue[], warnings: string[]): Records[] {
  const byPatient = new Map<string, FhirValue[]>();
  for (const patient of patients) {
    const { reference } = patient;
    if (reference === undefined || byPatient.has(reference)) {
      const fault = reference === undefined ? 'one has none' : `${reference} is there twice`;
      throw new EvaluationError(`Each Patient in the data needs an id of its own, and ${fault}.`);
    }
    byPatient.set(reference, [patient]);
  }
  for (const record of all.filter((it) => !isPatient(it))) {
    const owners = new Set(ownersOf(record) ?? byPatient.keys());
    const lists = [...owners].map((owner) => byPatient.get(owner)).filter((it) => it !== undefined);
    for (const list of lists) list.push(record);
    if (lists.length === 0) {
      warnings.push(`${labelOf(record)} is about none of the data's patients, so none sees it.`);
    }
  }
  return [...byPatient].map(([reference, records]) => new Records(records, reference));
}

/** Data of any number of patients. `subject` is the id of the one to evaluate. */
export function readData(resources: Resource[], subject?: string): DataSet {
  const warnings: string[] = [];
  const all = readResources(resources, warnings);
  const found = all.filter(isPatient);
  const everyone =
    found.length > 1
      ? recordsOfEach(found, all, warnings)
      : found.map((patient) => recordsOfOnly(patient, all, warnings));
  if (subject === undefined) return { all: new Records(all), patients: everyone, warnings };
  const reference = `Patient/${subject.replace(/^Patient\//, '')}`;
  const patients = everyone.filter(({ patientReference }) => patientReference === reference);
  if (patients.length === 0) throw new EvaluationError(`The data has no ${reference}.`);
  return { all: new Records(all), patients, warnings };
}

/** A test case's data, which is that of one patient. */
export function readCaseData(resources: Resource[]): DataSet {
  const patients = resources.filter((it) => isResource(it) && it.resourceType === 'Patient');
  if (patients.length === 1) return readData(resources);
  const ids = patients.map(({ id }) =>
    typeof id === 'string' ? `Patient/${id}` : 'one with no id',
  );
  const found = patients.length === 0 ? 'no Patient' : `${ids.length} Patients (${ids.join(', ')})`;
  throw new EvaluationError(`The case has ${found}, and needs exactly one.`);
}
