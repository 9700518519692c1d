import { quoted, type Finding } from '../../../fhir/finding.js';
import { objectsIn, type Resource } from '../../../fhir/json.js';
import { didYouMean } from '../../../fhir/near-names.js';
import type { CqlDefinitions } from '../library/index.js';
import type { Criterion } from './criteria.js';
import { codeOf, isScoring, lackingPopulations, scoringOf } from './scoring/elements.js';

/** Signs and words that show `text/cql` to be an expression, where most Measures give a name. */
const INLINE_CQL = /[[\](){}<>=~+*'|]|".*".*"|.".*"$|^".*".|^(true|false|null|\d+)$|^(exists|not) /;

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

const unquoted = (text: string): string => /^(["`])(.*)\1$/s.exec(text)?.[2] ?? text;

/** The names that a text may stand for in a library: `Name`, `"Name"` or `Library."Name"`. */
function readingsOf(text: string, { library }: CqlDefinitions): string[] {
  const qualifier = [`${library ?? ''}.`, `"${library ?? ''}".`].find((it) => text.startsWith(it));
  return [text, unquoted(text), unquoted(text.slice(qualifier?.length ?? 0))];
}

function describeMismatch(
  { text, mayBeInline, isObservation }: Criterion,
  libraries: readonly CqlDefinitions[],
): string | undefined {
  const wanted = isObservation ? 'functions' : 'expressions';
  const isAmong = (kind: typeof wanted) =>
    libraries.some((it) => readingsOf(text, it).some((name) => it[kind].has(name)));
  if (isAmong(wanted)) return undefined;

  const name = quoted(unquoted(text));
  if (isAmong('expressions'))
    return `${name} is no function. An observation must name one, which is called for each member of its population.`;
  if (isAmong('functions'))
    return `${name} is a function, which only an observation may name. Name a definition.`;
  if (mayBeInline && INLINE_CQL.test(text)) return undefined;
  const names = libraries.flatMap(({ library }) => library ?? []).join(' or ');
  const near = didYouMean(
    unquoted(text),
    libraries.flatMap((it) => [...it[wanted]]),
  );
  return `${name} is no ${isObservation ? 'function' : 'definition'} of the Library${names && ` ${names}`}.${near}`;
}

export const undefinedCriteria = (
  criteria: readonly Criterion[],
  libraries: readonly CqlDefinitions[],
): Finding[] =>
  criteria.flatMap((criterion) => {
    const message = describeMismatch(criterion, libraries);
    return message ? errorAt(`${criterion.path}.expression`, 'not-found', message) : [];
  });
