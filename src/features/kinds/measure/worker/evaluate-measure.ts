import { readCaseData, readData, type DataSet } from '../../../../core/evaluation/data/data-set.js';
import { Records } from '../../../../core/evaluation/data/records.js';
import type { Evaluated } from '../../../../core/evaluation/engine-request.js';
import { EvaluationError } from '../../../../core/evaluation/evaluation-error.js';
import { engineFunction } from '../../../../core/evaluation/program/engine-function.js';
import type { LinkedProgram } from '../../../../core/evaluation/program/linked-program.js';
import { parseBytes, readTestCase } from '../../../../core/evaluation/results/case-inputs.js';
import { answerOf, orError } from '../../../../core/evaluation/results/case-report.js';
import { messageOf } from '../../../../fhir/errors.js';
import { asString, objectsIn, type JsonObject, type Resource } from '../../../../fhir/json.js';
import { reportOf, type ReportType } from '../scoring/report.js';
import { scoreGroups, startMeasure } from './measure-run.js';
import { supplementOf } from './supplemental-data.js';

export interface EvaluateMeasureJob {
  /** A `TestCaseContent` as JSON. Its data may have any number of patients. */
  testCase: Uint8Array;
  /** Stored cases by name, whose patients are scored in place of that data. */
  cases?: ReadonlyMap<string, Uint8Array> | undefined;
  measure: Uint8Array;
  reportType: ReportType;
  /** The id of a Patient in the data. */
  subject?: string | undefined;
  /** Only the patients of this one are scored. */
  practitioner?: string | undefined;
  supplementalData?: boolean | undefined;
}

/** Cases reuse ids with other content, so each patient sees only the data of its own case. */
function dataOfCases(cases: ReadonlyMap<string, Uint8Array>): DataSet {
  const sets = [...cases].map(([name, bytes]) => {
    try {
      return readCaseData(readTestCase(bytes).data);
    } catch (error) {
      throw new EvaluationError(`In the test case "${name}": ${messageOf(error)}`);
    }
  });
  return {
    all: new Records(sets.flatMap(({ all }) => all.values)),
    patients: sets.flatMap(({ patients }) => patients),
    warnings: sets.flatMap(({ warnings }) => warnings),
  };
}

function inCareOf(practitioner: string, data: DataSet): DataSet {
  const wanted = practitioner.includes('/') ? practitioner : `Practitioner/${practitioner}`;
  const isTheirs = ({ resourceType, generalPractitioner }: JsonObject) =>
    resourceType === 'Patient' &&
    objectsIn(generalPractitioner).some(({ reference }) =>
      `/${asString(reference) ?? ''}`.endsWith(`/${wanted}`),
    );
  return { ...data, patients: data.patients.filter(({ resources }) => resources.some(isTheirs)) };
}

async function evaluate(
  program: LinkedProgram,
  job: EvaluateMeasureJob,
): Promise<Evaluated<Resource>> {
  program.checkModels();
  const [testCase, measure] = [readTestCase(job.testCase), parseBytes(job.measure) as Resource];
  const data = job.cases ? dataOfCases(job.cases) : readData(testCase.data, job.subject);
  const run = await startMeasure(
    program,
    measure,
    testCase,
    job.practitioner === undefined ? data : inCareOf(job.practitioner, data),
  );
  const { evaluation, period } = run;
  const type = job.reportType;
  const isIndividual = type === 'individual';
  if (isIndividual && evaluation.patients.length === 0) {
    throw new EvaluationError('An individual report needs a Patient, and the data has none.');
  }
  const patients = isIndividual ? [evaluation.soleContext()] : evaluation.patients;
  const groups = await scoreGroups(run, patients);
  // Totals describe those whom the Measure is about.
  const included = new Set(groups.flatMap(({ members }) => members.map(({ patient }) => patient)));
  const described = patients.filter(
    (it) => isIndividual || included.has(it.records.patientReference),
  );
  const supplement = job.supplementalData
    ? await supplementOf(program, measure, described, type)
    : undefined;
  const subject = isIndividual ? patients[0]?.records.patientReference : undefined;
  return answerOf(reportOf({ type, measure, period, subject }, groups, supplement), evaluation);
}

export const evaluateMeasure = engineFunction((program, job: EvaluateMeasureJob) =>
  orError(evaluate(program, job)),
);
