import { quoted, type Finding } from '../../../fhir/finding.js';
import { objectsIn, type Resource } from '../../../fhir/json.js';
import {
  describeLibraries,
  isDefinedIn,
  looksInline,
  unquoted,
  type CqlDefinitions,
} from '../../../fhir/named-definitions.js';
import { didYouMean } from '../../../fhir/near-names.js';
import type { Criterion } from './criteria.js';
import { codeOf, isScoring, lackingPopulations, scoringOf } from './scoring/elements.js';

const errorAt = (path: string, code: string, message: string): Finding => ({
  severity: 'error',
  code,
  rule: 'measure-criterion',
  path,
  message,
});

/** A group with no population, or with one that has no code, is not meant to be computed. */
export const missingPopulations = (measure: Resource): Finding[] =>
  objectsIn(measure.group).flatMap((group, index) => {
    const scoring = scoringOf(measure, group);
    const codes = objectsIn(group.population).map(({ code }) => codeOf(code));
    if (!isScoring(scoring) || codes.length === 0 || codes.includes(undefined)) return [];
    return lackingPopulations(scoring, codes).map((code) =>
      errorAt(
        `Measure.group[${index}]`,
        'required',
        `The scoring ${quoted(scoring)} needs a population with the code ${quoted(code)}, and this group has none.`,
      ),
    );
  });

export const NO_LIBRARY = errorAt(
  'Measure.library',
  'required',
  'The criteria are in CQL, but the Measure names no Library. Give the url of the one that defines them.',
);

function describeMismatch(
  criterion: Criterion,
  libraries: readonly CqlDefinitions[],
): string | undefined {
  const { text, isObservation } = criterion;
  const wanted = isObservation ? 'functions' : 'expressions';
  const isAmong = (kind: typeof wanted) => isDefinedIn(text, libraries, kind);
  if (isAmong(wanted)) return undefined;

  const name = quoted(unquoted(text));
  if (isAmong('expressions'))
    return `${name} is no function. An observation must name one, which is called for each member of its population.`;
  if (isAmong('functions'))
    return `${name} is a function, which only an observation may name. Name a definition.`;
  if (looksInline(criterion)) return undefined;
  const near = didYouMean(
    unquoted(text),
    libraries.flatMap((it) => [...it[wanted]]),
  );
  return `${name} is no ${isObservation ? 'function' : 'definition'} of ${describeLibraries(libraries)}.${near}`;
}

export const undefinedCriteria = (
  criteria: readonly Criterion[],
  libraries: readonly CqlDefinitions[],
): Finding[] =>
  criteria.flatMap((criterion) => {
    const message = describeMismatch(criterion, libraries);
    return message ? errorAt(`${criterion.path}.expression`, 'not-found', message) : [];
  });
