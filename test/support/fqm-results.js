// Puts fqm-execution's results in the form of Canonry's test report, and pairs the two.
import { isDeepStrictEqual } from 'node:util';

const OBSERVATION = 'measure-observation';

const codeOf = ({ code }) => code.coding[0].code;

const extensionOf = ({ extension = [] }, name) => extension.find(({ url }) => url.endsWith(name));

const keyOf = ({ what, group, stratum }) => [group, stratum, what].filter(Boolean).join(' / ');

function nameOf(population, group) {
  if (codeOf(population) !== OBSERVATION) return codeOf(population);
  const { valueString } = extensionOf(population, 'criteriaReference');
  const observed = codeOf(group.population.find(({ id }) => id === valueString));
  return observed === 'measure-population' ? OBSERVATION : `${observed}-observation`;
}

/** A member is a patient's result for a group, or an episode's. */
function valueAmong(members, population) {
  const results = members
    .flatMap(({ populationResults }) => populationResults)
    .filter(({ populationId, result }) => populationId === population.id && result);
  return codeOf(population) === OBSERVATION
    ? results.flatMap(({ observations }) => observations ?? []).sort((a, b) => a - b)
    : results.length;
}

function measurementsOfGroup(group, result, label) {
  const members = result.episodeResults ?? [result];
  const measured = (among, populations, stratum) =>
    populations.map((it) => ({
      ...{ what: nameOf(it, group), group: label, stratum },
      value: valueAmong(among, it),
    }));
  const strata = (group.stratifier ?? []).flatMap((stratifier) => {
    const appliesTo = extensionOf(stratifier, 'appliesTo').valueCodeableConcept.coding[0].code;
    return measured(
      members.filter(({ stratifierResults }) =>
        stratifierResults.some((it) => it.strataId === stratifier.id && it.result),
      ),
      group.population.filter((it) => codeOf(it) === appliesTo),
      stratifier.criteria.expression,
    );
  });
  return [...measured(members, group.population), ...strata];
}

export const measurementsOf = (measure, { detailedResults }) =>
  measure.group.flatMap((group, at, { length }) =>
    measurementsOfGroup(group, detailedResults[at], length > 1 ? String(at + 1) : undefined),
  );

/** Every count and list of observed values that either side has, for the cases that both have run. */
export const pairedResults = (report, fqmRuns) =>
  fqmRuns.flatMap(({ measure, cases = [] }) =>
    cases.flatMap(({ name, actual }) => {
      const own = report.cases.find(
        (it) => it.artifact.includes(`/${measure}|`) && it.name === name,
      );
      const [ours, theirs] = [own.actual, actual].map(
        (measurements) => new Map(measurements.map((it) => [keyOf(it), it.value])),
      );
      return [...new Set([...ours.keys(), ...theirs.keys()])].map((what) => ({
        ...{ measure, name, what },
        ...{ ours: ours.get(what), theirs: theirs.get(what) },
      }));
    }),
  );

export const differs = ({ ours, theirs }) => !isDeepStrictEqual(ours, theirs);
