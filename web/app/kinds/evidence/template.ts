import { numberFrom, type JsonObject } from '../../../../src/fhir/json';
import {
  hl7Concept,
  matching,
  type Answer,
  type Question,
  type Template,
} from '../../authoring/new/template';

const VARIABLES = [
  { name: 'population', label: 'Population', hint: 'Who was studied.' },
  { name: 'exposure', label: 'Intervention or exposure' },
  { name: 'referenceExposure', label: 'Comparator', isOptional: true },
  { name: 'measuredVariable', label: 'Outcome' },
];

const STATISTICS: Record<string, string> = {
  '': 'None yet',
  C93152: 'Relative Risk',
  C16932: 'Odds Ratio',
  C93150: 'Hazard Ratio',
  '0000424': 'Risk Difference',
  '0000457': 'Mean Difference',
};

const CERTAINTIES: Record<string, string> = {
  '': 'Not rated',
  high: 'High quality',
  moderate: 'Moderate quality',
  low: 'Low quality',
  'very-low': 'Very low quality',
};

/** An R4 Evidence only names its variables. */
const holdsResults = (answer: Answer) => answer('fhir') !== 'R4';
const hasStatistic = (answer: Answer) => answer('statistic') !== '';
const isRatio = (answer: Answer) => /Ratio|Relative/.test(STATISTICS[answer('statistic')] ?? '');

function checkNumber(value: string, answer: Answer): string | undefined {
  if (!/^-?(0|[1-9]\d{0,14})(\.\d{1,15})?$/.test(value)) return 'Give a number, such as 0.75.';
  return isRatio(answer) && Number(value) <= 0 ? 'A ratio is above 0.' : undefined;
}

const limit = (name: 'low' | 'high', other: string, side: string): Question => ({
  name,
  label: `95% interval, ${side} limit`,
  isShort: true,
  isOptional: true,
  isAsked: hasStatistic,
  check(value, answer) {
    const beyond = (Number(value) - Number(answer('estimate'))) * (name === 'low' ? 1 : -1);
    if (answer(other) === '') return 'Give both limits, or neither.';
    return (
      checkNumber(value, answer) ??
      (beyond > 0 ? 'The interval must hold the estimate.' : undefined)
    );
  },
});

const questions: Question[] = [
  ...VARIABLES,
  { name: 'assertion', label: 'Conclusion', rows: 2, isOptional: true, isAsked: holdsResults },
  {
    name: 'statistic',
    label: 'Statistic',
    options: STATISTICS,
    isOptional: true,
    isAsked: holdsResults,
  },
  { name: 'estimate', label: 'Estimate', isShort: true, isAsked: hasStatistic, check: checkNumber },
  limit('low', 'high', 'lower'),
  limit('high', 'low', 'upper'),
  {
    name: 'participants',
    label: 'Participants',
    isShort: true,
    isOptional: true,
    isAsked: hasStatistic,
    check: matching(/^[1-9]\d{0,8}$/, 'Give a whole number, with digits only.'),
  },
  {
    name: 'certainty',
    label: 'Certainty',
    isShort: true,
    options: CERTAINTIES,
    isOptional: true,
    isAsked: holdsResults,
  },
];

function statisticOf(answer: Answer): JsonObject {
  const quantity = (name: string) => ({ value: numberFrom(answer(name)) });
  const interval = () => ({
    type: hl7Concept('attribute-estimate-type', 'C53324', 'Confidence interval'),
    level: 0.95,
    range: { low: quantity('low'), high: quantity('high') },
  });
  const code = answer('statistic');
  return {
    statisticType: hl7Concept('statistic-type', code, STATISTICS[code]),
    quantity: quantity('estimate'),
    sampleSize: answer('participants')
      ? { numberOfParticipants: Number(answer('participants')) }
      : undefined,
    attributeEstimate: answer('low') ? [interval()] : undefined,
  };
}

const givenVariables = (answer: Answer) => VARIABLES.map(({ name }) => name).filter(answer);

const withResults = (answer: Answer, rating = answer('certainty')): JsonObject => ({
  assertion: answer('assertion') || undefined,
  variableDefinition: givenVariables(answer).map((role) => ({
    description: answer(role),
    variableRole: hl7Concept('variable-role', role),
  })),
  statistic: hasStatistic(answer) ? [statisticOf(answer)] : undefined,
  certainty: rating
    ? [
        {
          type: hl7Concept('certainty-type', 'Overall', 'Overall certainty'),
          rating: hl7Concept('certainty-rating', rating, CERTAINTIES[rating]),
        },
      ]
    : undefined,
});

const withContainedVariables = (answer: Answer): JsonObject => ({
  contained: givenVariables(answer).map((id) => ({
    resourceType: 'EvidenceVariable',
    id,
    title: answer(id),
    status: 'active',
    characteristic: [{ definitionCodeableConcept: { text: answer(id) } }],
  })),
  exposureBackground: { reference: '#population' },
  exposureVariant: ['exposure', 'referenceExposure']
    .filter(answer)
    .map((id) => ({ reference: `#${id}` })),
  outcome: [{ reference: '#measuredVariable' }],
});

const template: Template = {
  label: 'Evidence',
  purpose: 'What studies found: a population, an intervention, an outcome and the effect.',
  usualFhir: 'R5',
  lacks: { R4: ['experimental'], R4B: ['experimental', 'name'] },
  questions,
  build: (metadata, answer) => [
    {
      resourceType: 'Evidence',
      ...metadata,
      name: metadata.name || undefined,
      ...(holdsResults(answer) ? withResults(answer) : withContainedVariables(answer)),
    },
  ],
};

export default template;
