import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { warningHeader, type FhirResponse } from '../../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../../api/rest/operation.js';
import { CanonicalResolver } from '../../../../core/artifacts/canonical-resolver.js';
import { ResourceReader } from '../../../../core/artifacts/resource-reader.js';
import type { StoredResource } from '../../../../core/artifacts/stored-resource.js';
import { Bindings } from '../../../../core/binding/bindings.js';
import { Dependencies } from '../../../../core/binding/dependencies.js';
import type { TestCaseContent } from '../../../../core/evaluation/test-case.js';
import { BadParameter } from '../../../../fhir/errors.js';
import { jsonBytes } from '../../../../fhir/json.js';
import { demandPrimitive } from '../../../review/index.js';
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
    supplementalData: { type: 'boolean', documentation: 'Also evaluate the supplemental data.' },
    ...DATA_PARAMETERS,
  },
  returns: 'MeasureReport',
});

type Call = CallTo<typeof EVALUATE_MEASURE>;

function periodIn({ input: { periodStart, periodEnd }, fhir }: Call): TestCaseContent['period'] {
  // In a query, an unescaped "+" reads as a space.
  const [start, end] = [periodStart, periodEnd].map((text) => text?.replace(' ', '+'));
  demandPrimitive('periodStart', start, 'dateTime', fhir);
  demandPrimitive('periodEnd', end, 'dateTime', fhir);
  if (start !== undefined && end !== undefined) return { start, end };
  if ((start ?? end) === undefined) return undefined;
  throw new BadParameter('Give both periodStart and periodEnd, or neither.');
}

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
    private readonly reader: ResourceReader,
    private readonly resolver: CanonicalResolver,

    private readonly dependencies: Dependencies,
    private readonly logic: MeasureLogic,
    private readonly inputs: EvaluationInputs,
    private readonly evaluator: RequestEvaluator,
  ) {}

  @FhirOperation(EVALUATE_MEASURE)
  async run(call: Call): Promise<FhirResponse> {
    const { caller, fhir, input } = call;
    const source = await this.measureOf(call);
    const { content, subject, origin } = await this.inputs.of(input, fhir, [source]);
    const cases =
      origin === 'none' && input.useServerData !== false
        ? await this.inputs.allOf(source)
        : undefined;
    const period = periodIn(call) ?? (cases ? sharedPeriodOf([...cases.values()]) : content.period);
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
    input: { measure },
    target,
    hasTarget,
  }: Call): Promise<StoredResource> {
    if (measure === undefined) return target();
    if (hasTarget) throw new BadParameter('The Measure is named twice. Leave measure out.');
    if (measure.includes(':'))
      return (await this.resolver.resolve(caller, fhir, measure, 'Measure')).artifact;
    return this.reader.read(caller, {
      fhir,
      type: 'Measure',
      id: measure.replace(/^Measure\//, ''),
    });
  }
}
