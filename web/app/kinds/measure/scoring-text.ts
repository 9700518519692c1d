// How a group of a Measure is scored, in words. It reads a Measure as the engine does.
import {
  basisOf,
  codeOf,
  extensionValues,
  measureExtensions,
  OBSERVATION,
  scoringOf,
} from '../../../../src/fhir/measure-elements';
import { asString, objectsIn, type Json, type JsonObject } from '../../../../src/fhir/json';
import { conceptInWords } from '../../elements/datatype-text';
import { valueOf } from '../../elements/extensions';
import { capitalised, inWords } from '../../ui/format-text';

const DIRECTIONS = new Map([
  ['increase', { words: 'A higher score is better', opposite: /^decrease/i }],
  ['decrease', { words: 'A lower score is better', opposite: /^increase/i }],
]);

const textOf = (value: Json | undefined) => asString(value) ?? conceptInWords(value);

/** A group's own element or extension, or else its Measure's. */
const settingOf = (holders: JsonObject[], name: string): Json | undefined =>
  holders.flatMap((it) => it[name] ?? measureExtensions(it, name).map(valueOf))[0];

function improvementInWords(notation: Json | undefined): string {
  const direction = DIRECTIONS.get(asString(notation) ?? codeOf(notation) ?? '');
  const text = textOf(notation);
  if (direction === undefined) return text;
  // Published measures have this fault, and a reader must not be told only one side of it.
  return direction.opposite.test(text)
    ? `${direction.words}, by its code. Its display says “${text}”.`
    : direction.words;
}

function basisInWords(measure: JsonObject, group: JsonObject): string {
  const basis = basisOf(measure, group);
  if (basis !== 'boolean') return basis ? `Each ${basis}` : '';
  const subject = conceptInWords(group.subjectCodeableConcept ?? measure.subjectCodeableConcept);
  return `Each ${subject.toLowerCase() || 'patient'}`;
}

function formulaOf(scoring: string | undefined, group: JsonObject): string {
  const codes = objectsIn(group.population).map(({ code }) => codeOf(code));
  const isFraction = scoring === 'proportion' || scoring === 'ratio';
  if (!isFraction || codes.includes(OBSERVATION)) return '';
  const terms = ['numerator', 'denominator'].map((term) => {
    const parts = [term, `${term}-exclusion`, `${term}-exception`].filter((it) =>
      codes.includes(it),
    );
    const text = parts.map((code) => code.replace('-', ' ')).join(' − ');
    return parts[0] !== term ? '' : parts.length > 1 ? `(${text})` : text;
  });
  return terms.every(Boolean) ? terms.join(' ÷ ') : '';
}

/** Labels and texts, without those that the Measure does not state. */
export function scoringFactsOf(measure: JsonObject, group: JsonObject): [string, string][] {
  const holders = [group, measure];
  const scoring = scoringOf(measure, group);
  const facts = {
    Scoring: scoring ? inWords(scoring) : textOf(settingOf(holders, 'scoring')),
    'Composite scoring': capitalised(textOf(settingOf(holders, 'compositeScoring'))),
    Score: formulaOf(scoring, group),
    Unit: textOf(settingOf(holders, 'scoringUnit')),
    Counts: basisInWords(measure, group),
    Improvement: improvementInWords(settingOf(holders, 'improvementNotation')),
  };
  return Object.entries(facts).filter(([, text]) => text !== '');
}

/** A standard code is said in one way, whatever display a tool gave it. */
export function populationName({ code }: JsonObject): string {
  const standard = codeOf(code);
  const isStandard = standard && /^(initial|measure|numerator|denominator)(-|$)/.test(standard);
  return isStandard ? inWords(standard) : conceptInWords(code) || 'Population';
}

/** The population that an observation observes, or that a ratio's term is drawn from. */
export function sourceOf(population: JsonObject, group: JsonObject): string | undefined {
  const id =
    asString(population.inputPopulationId) ?? extensionValues(population, 'criteriaReference')[0];
  if (id === undefined) return undefined;
  const all = objectsIn(group.population);
  const source = all.find((it) => it.id === id || it.linkId === id);
  if (source === undefined) return id;
  const alike = all.filter((it) => populationName(it) === populationName(source));
  return populationName(source) + (alike.length > 1 ? ` ${alike.indexOf(source) + 1}` : '');
}

/** What supplemental data is for, unless it is only that. */
export const usageInWords = ({ usage }: JsonObject): string =>
  objectsIn(usage)
    .filter((concept) => codeOf(concept) !== 'supplemental-data')
    .map((concept) => capitalised(conceptInWords(concept).replaceAll('-', ' ')))
    .join(', ');
