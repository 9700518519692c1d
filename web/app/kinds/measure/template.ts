import { cqlComment, cqlLibraryOf } from '../../authoring/new/cql-library';
import { baseOf } from '../../authoring/new/shared-questions';
import {
  hl7Concept,
  type Answer,
  type Question,
  type Template,
} from '../../authoring/new/template';

const SCORINGS: Record<string, string> = {
  proportion: 'Proportion',
  ratio: 'Ratio',
  cohort: 'Cohort',
};

const isScored = (answer: Answer) => answer('scoring') !== 'cohort';

/** `logic` is a stand-in that compiles, for the author to replace. */
const POPULATIONS = [
  {
    name: 'initial-population',
    label: 'Initial Population',
    hint: 'In words: whom the measure is about.',
    logic: 'AgeInYearsAt(date from start of "Measurement Period") >= 18',
  },
  {
    name: 'denominator',
    label: 'Denominator',
    hint: 'In words: who of those should get the care.',
    isAsked: isScored,
    logic: '"Initial Population"',
  },
  {
    name: 'denominator-exclusion',
    label: 'Denominator Exclusion',
    hint: 'In words: who is left out.',
    isAsked: isScored,
    isOptional: true,
    logic: 'false',
  },
  {
    name: 'numerator',
    label: 'Numerator',
    hint: 'In words: who got the care, or had the outcome.',
    isAsked: isScored,
    logic: 'false',
  },
];

function checkDay(day: string): string | undefined {
  const time = /^[1-9]\d{3}-\d\d-\d\d$/.test(day) ? Date.parse(day) : NaN;
  const exists = !Number.isNaN(time) && new Date(time).toISOString().startsWith(day);
  return exists ? undefined : 'Give a day as year, month and day, such as 2026-01-31.';
}

const questions: Question[] = [
  { name: 'scoring', label: 'Scoring', isShort: true, options: SCORINGS },
  {
    name: 'improvement',
    label: 'A better result is',
    isShort: true,
    options: { increase: 'A higher score', decrease: 'A lower score' },
    isAsked: isScored,
  },
  ...POPULATIONS.map(({ logic, ...question }) => ({ ...question, rows: 2 })),
  {
    name: 'start',
    label: 'Measurement period starts',
    isShort: true,
    initial: () => `${new Date().getFullYear()}-01-01`,
    check: checkDay,
  },
  {
    name: 'end',
    label: 'Measurement period ends',
    isShort: true,
    initial: (answer) => `${answer('start').slice(0, 4)}-12-31`,
    check: (end, answer) =>
      checkDay(end) ?? (end < answer('start') ? 'It cannot end before it starts.' : undefined),
  },
];

const template: Template = {
  label: 'Measure',
  purpose: 'A quality measure: its populations in words, and a Library for their CQL.',
  nextStep:
    "A Library is made with it, and is reviewed and released with it. Its CQL has a stand-in for each population, which you replace on that Library's Edit tab.",
  questions,
  build(metadata, answer) {
    const [start, end, scoring] = [answer('start'), answer('end'), answer('scoring')];
    const populations = POPULATIONS.filter(({ name }) => answer(name) !== '');
    const name = `${metadata.name}Logic`;
    const base = baseOf(metadata.url);
    const url = base === undefined ? `${metadata.url}-logic` : `${base}/Library/${name}`;
    const library = cqlLibraryOf({ ...metadata, url, name, title: `${metadata.title}: logic` }, [
      `parameter "Measurement Period" Interval<DateTime>\n  default Interval[@${start}T00:00:00.000Z, @${end}T23:59:59.999Z]`,
      'context Patient',
      '// The logic below is an invented stand-in. Make each definition say what its comment says.',
      ...populations.map(
        (it) => `${cqlComment(answer(it.name))}\ndefine "${it.label}":\n  ${it.logic}`,
      ),
    ]);
    const canonical = `${url}|${metadata.version}`;
    const isOwned = {
      url: 'http://hl7.org/fhir/StructureDefinition/artifact-isOwned',
      valueBoolean: true,
    };
    const measure = {
      resourceType: 'Measure',
      ...metadata,
      effectivePeriod: { start, end },
      relatedArtifact: [{ extension: [isOwned], type: 'composed-of', resource: canonical }],
      library: [canonical],
      scoring: hl7Concept('measure-scoring', scoring, SCORINGS[scoring]),
      improvementNotation: isScored(answer)
        ? hl7Concept('measure-improvement-notation', answer('improvement'))
        : undefined,
      group: [
        {
          id: 'group-1',
          population: populations.map((it) => ({
            id: it.name,
            code: hl7Concept('measure-population', it.name, it.label),
            description: answer(it.name),
            criteria: { language: 'text/cql-identifier', expression: it.label },
          })),
        },
      ],
    };
    return [measure, library];
  },
};

export default template;
