import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { warningHeader, type FhirResponse } from '../../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../../api/rest/operation.js';
import type { TargetName } from '../../../../api/rest/operation-target.js';
import { dateTimeIn, periodIn } from '../../../../api/rest/operations/period.js';
import { ArtifactFinder } from '../../../../core/artifacts/artifact-finder.js';
import type { StoredResource } from '../../../../core/artifacts/stored-resource.js';
import { Bindings } from '../../../../core/binding/bindings.js';
import { Dependencies } from '../../../../core/binding/dependencies.js';
import type { TestCaseContent } from '../../../../core/evaluation/test-case.js';
import { BadParameter } from '../../../../fhir/errors.js';
import { jsonBytes } from '../../../../fhir/json.js';
import { agreed, withVersion } from '../../../../versioning/canonical.js';
import { DATA_PARAMETERS, EvaluationInputs, RequestEvaluator } from '../../../test-cases/index.js';
import { MeasureLogic } from '../measure-logic.js';
import { evaluateMeasureTask } from '../sandbox-tasks.js';
import type { ReportType } from '../scoring/report.js';

/** R4's operation has other words for them than its report does. */
const REPORT_TYPES = {
  subject: 'individual',
  individual: 'individual',
  'subject-list': 'subject-list',
  population: 'summary',
  summary: 'summary',
} as const satisfies Record<string, ReportType>;

const EVALUATE_MEASURE = declareOperation({
  name: 'evaluate-measure',
  description:
    'Scores a Measure on data in the request, on one of its test cases, or with neither on all of them.',
  permission: 'evaluate',
  changesState: false,
  levels: ['instance'],
  types: ['Measure'],
  parameters: {
    measure: { type: 'string', documentation: "On a type: the Measure's canonical or id." },
    periodStart: {
      type: 'date',
      documentation: "With periodEnd. By default the period is the case's, then the Measure's own.",
    },
    periodEnd: {
      type: 'date',
      documentation: 'The period ends with the last millisecond of this year, month or day.',
    },
    reportType: {
      type: 'code',
      choices: ['subject', 'individual', 'subject-list', 'population', 'summary'],
      documentation: 'By default individual for a subject or a test case, and else summary.',
    },
    practitioner: {
      type: 'string',
      documentation: 'Score only the patients whose generalPractitioner this is, as TYPE/ID or ID.',
    },
    lastReceivedOn: {
      type: 'dateTime',
      documentation: 'It changes nothing, since a report carries none of the data.',
    },
    supplementalData: { type: 'boolean', documentation: 'Also evaluate the supplemental data.' },
    ...DATA_PARAMETERS,
  },
  returns: 'MeasureReport',
});

type Call = CallTo<typeof EVALUATE_MEASURE>;

function sharedPeriodOf(cases: readonly TestCaseContent[]): TestCaseContent['period'] {
  const [first, ...others] = cases.map(({ period }) => period);
  if (others.every((period) => isDeepStrictEqual(period, first))) return first;
  throw new BadParameter(
    'The test cases have different measurement periods. Give periodStart and periodEnd.',
  );
}

@Injectable()
export class EvaluateMeasureOperation {
  constructor(
    private readonly finder: ArtifactFinder,
    private readonly dependencies: Dependencies,
    private readonly logic: MeasureLogic,
    private readonly inputs: EvaluationInputs,
    private readonly evaluator: RequestEvaluator,
  ) {}

  @FhirOperation(EVALUATE_MEASURE)
  async run(call: Call): Promise<FhirResponse> {
    const { caller, fhir, input } = call;
    dateTimeIn('lastReceivedOn', input.lastReceivedOn, fhir);
    const source = await this.measureOf(call);
    const { content, subject, origin } = await this.inputs.of(input, fhir, [source]);
    const cases =
      origin === 'none' && input.useServerData !== false
        ? await this.inputs.allOf(source)
        : undefined;
    const period =
      periodIn(input, fhir) ?? (cases ? sharedPeriodOf([...cases.values()]) : content.period);
    const isOfOne = subject !== undefined || origin === 'case';
    const programOf = async () => {
      const { dependencies } = await this.dependencies.closure(caller, { source });
      return this.logic.programOf(source, new Bindings(dependencies));
    };
    const { output, warnings } = await this.evaluator.run(evaluateMeasureTask, programOf, {
      measure: await this.logic.scoredPartOf(source),
      testCase: jsonBytes({ ...content, period }),
      cases: cases && new Map([...cases].map(([name, it]) => [name, jsonBytes({ ...it })])),
      reportType: REPORT_TYPES[input.reportType ?? (isOfOne ? 'individual' : 'summary')],
      subject,
      practitioner: input.practitioner,
      supplementalData: input.supplementalData,
    });
    return {
      body: { ...output, date: new Date().toISOString() },
      headers: warningHeader(warnings),
    };
  }

  private async measureOf({
    caller,
    fhir,
    input,
    target,
    hasTarget,
  }: Call): Promise<StoredResource> {
    const { measure, version } = input as Call['input'] & TargetName;
    if (measure === undefined) return target();
    if (hasTarget) throw new BadParameter('The Measure is named twice. Leave measure out.');
    if (measure.includes(':'))
      return this.finder.byCanonical(caller, fhir, withVersion(measure, version), 'Measure');
    const stored = await this.finder.byName(caller, fhir, measure, 'Measure');
    agreed('version', stored.version, version);
    return stored;
  }
}
