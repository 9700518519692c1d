// Compares two runs of the same cases, and says in words what differs.
import { isDeepStrictEqual } from 'node:util';
import { counted } from '../../../fhir/finding.js';
import { groupedBy } from '../../../fhir/grouping.js';
import type { Json } from '../../../fhir/json.js';
import { nameOfMeasurement } from '../../test-cases/index.js';
import type { Effect, ResultChange, SuiteImpact } from '../../../contract/impact.js';
import type { CaseVerdict, Measurement } from '../../../contract/test-results.js';

export interface NamedVerdict {
  name: string;
  verdict: CaseVerdict;
}

const ERROR = 'error';

const placeOf = ({ what, group, stratum }: Omit<Measurement, 'value'>): string =>
  JSON.stringify([what, group, stratum]);

/** A stratum that nobody is in is left out of the results. */
function absentValueBeside({ stratum, value }: Measurement): Json {
  return stratum === undefined ? null : Array.isArray(value) ? [] : 0;
}

function changesOf(name: string, before: CaseVerdict, after: CaseVerdict): ResultChange[] {
  if ((before.error ?? after.error) !== undefined)
    return [{ name, what: ERROR, before: before.error ?? null, after: after.error ?? null }];
  const [from, to] = [before, after].map(
    ({ actual }) => new Map(actual.map((it) => [placeOf(it), it])),
  );
  return [...new Map([...(to ?? []), ...(from ?? [])])].flatMap(([place, either]) => {
    const [was, is] = [from?.get(place), to?.get(place)];
    const [old, now] = [was, is].map((it) => (it ? it.value : absentValueBeside(either))) as [
      Json,
      Json,
    ];
    if (isDeepStrictEqual(old, now) && was?.digest === is?.digest) return [];
    return {
      name,
      what: either.what,
      group: either.group,
      stratum: either.stratum,
      before: old,
      after: now,
    };
  });
}

/** What is said of one, and of several. */
type Predicate = [one: string, several: string];

function predicateOf(change: ResultChange, isMeasure: boolean): Predicate {
  const { what, before, after } = change;
  if (what === ERROR && (isMeasure || (before === null) !== (after === null)))
    return after === null
      ? ['is no longer errored', 'are no longer errored']
      : ['is now errored', 'are now errored'];
  const withVerb = (one: string, several: string, rest: string): Predicate => [
    `${one} ${rest}`,
    `${several} ${rest}`,
  ];
  if (!isMeasure) return withVerb('has', 'have', `another value for ${JSON.stringify(what)}`);
  const population = `the ${nameOfMeasurement({ ...change, what: what.replaceAll('-', ' ') })}`;
  if (Array.isArray(before) || Array.isArray(after))
    return withVerb('has', 'have', `other values in ${population}`);
  const [was, is] = [Number(before), Number(after)];
  if (was === is) return withVerb('has', 'have', `a count on one side only for ${population}`);
  if (was === 0) return withVerb('enters', 'enter', population);
  if (is === 0) return withVerb('leaves', 'leave', population);
  return withVerb('has', 'have', `${is > was ? 'more' : 'fewer'} episodes in ${population}`);
}

/** `before` and `after` have the same cases, in the same order. */
export function impactBetween(
  before: readonly NamedVerdict[],
  after: readonly NamedVerdict[],
  isMeasure: boolean,
): SuiteImpact {
  const pairs = after.map(({ name, verdict }, index) => ({
    name,
    was: (before[index] as NamedVerdict).verdict,
    is: verdict,
  }));
  const isUnknown = ({ was, is }: (typeof pairs)[number]) =>
    was.error !== undefined && is.error !== undefined;
  const changes = pairs.flatMap((pair) =>
    isUnknown(pair) ? [] : changesOf(pair.name, pair.was, pair.is),
  );
  const whole = counted(pairs.length, isMeasure ? 'patient' : 'case');
  const places = new Set(
    pairs.flatMap(({ was, is }) => [...is.actual, ...was.actual].map(placeOf)),
  );
  const ranks = new Map([...places].map((place, rank) => [place, rank]));
  const inOrder = changes.toSorted(
    (a, b) => (ranks.get(placeOf(a)) ?? -1) - (ranks.get(placeOf(b)) ?? -1),
  );
  const effects = [...groupedBy(inOrder, (it) => predicateOf(it, isMeasure)[0]).values()].map(
    (alike): Effect => {
      const first = alike[0] as ResultChange;
      const [one, several] = predicateOf(first, isMeasure);
      return {
        summary: `${alike.length} of ${whole} ${alike.length === 1 ? one : several}`,
        isDetail: first.stratum !== undefined,
        changes: alike,
      };
    },
  );
  return {
    total: pairs.length,
    changed: new Set(changes.map(({ name }) => name)).size,
    uncompared: pairs.filter(isUnknown).map(({ name }) => name),
    effects: effects.sort((a, b) => Number(a.isDetail) - Number(b.isDetail)),
  };
}
