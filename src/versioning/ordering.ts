import { quoted } from '../fhir/finding.js';
import type { TimeBudget } from '../fhir/sandbox/sandbox.js';
import { comparisonFor, inferAlgorithm, isAlgorithmCode, type Algorithm } from './algorithms.js';
import { compareBytes, compareOptional } from './comparisons.js';
import { placeByExpression } from './expression.js';
import { compareInstants, readInstant } from './instant.js';
import { isReleased, preferenceOf, type Status } from './status.js';

/** What the order of a url's versions depends on. */
export interface Version {
  /** Empty for the unversioned entry. */
  version: string;
  status: Status | null;
  date: string | null;
  algorithm: string | null;
}

export interface Ordering<T> {
  newestFirst: T[];
  algorithm: Algorithm;
  /** Those that follow from released versions alone, and so give no draft away. */
  warnings: string[];
  draftWarnings: string[];
}

/** The order that the released versions had, for when only drafts have changed since. */
export interface SettledOrder<T> {
  oldestFirst: T[];
  warnings: string[];
}

const compareDates = (a: Pick<Version, 'date'>, b: Pick<Version, 'date'>): number =>
  compareOptional(readInstant(a.date ?? ''), readInstant(b.date ?? ''), compareInstants);

const breakTie = (a: Version, b: Version): number =>
  compareDates(a, b) || compareBytes(a.version, b.version);

function chooseAlgorithm(deciding: readonly Version[]): {
  algorithm: Algorithm;
  warnings: string[];
} {
  const declaring = deciding
    .filter(({ algorithm }) => algorithm !== null)
    .sort((a, b) => preferenceOf(b) - preferenceOf(a) || breakTie(b, a));
  const [winner] = declaring;
  if (winner?.algorithm == null) {
    const name = inferAlgorithm(deciding.map(({ version }) => version));
    return { algorithm: { name, source: 'inferred' }, warnings: [] };
  }
  const loser = declaring.find(({ algorithm }) => algorithm !== winner.algorithm);
  const says = ({ version, algorithm }: Version) =>
    `${quoted(algorithm ?? '')} of version ${quoted(version)}`;
  return {
    algorithm: { name: winner.algorithm, source: 'declared' },
    warnings: loser
      ? [`The versions declare different algorithms: ${says(winner)} holds over ${says(loser)}.`]
      : [],
  };
}

async function orderByExpression<T extends Version>(
  expression: string,
  versions: readonly T[],
  budget: TimeBudget,
  settled: SettledOrder<T> | undefined,
) {
  // Starting from the order of ties makes the result independent of the order of storing.
  const tieOrder = versions.toSorted(breakTie);
  const tieRanks = new Map(tieOrder.map((item, rank) => [item, rank]));
  const contenders = (items: readonly T[]) =>
    items.flatMap((item) => {
      const tieRank = tieRanks.get(item);
      return tieRank === undefined ? [] : [{ version: item.version, tieRank }];
    });

  const released = settled
    ? { value: contenders(settled.oldestFirst), warnings: [] }
    : await placeByExpression(
        { expression, settled: [], newcomers: contenders(tieOrder.filter(isReleased)) },
        budget,
      );
  const drafts = contenders(tieOrder.filter((item) => !isReleased(item)));
  const all = await placeByExpression(
    { expression, settled: released.value, newcomers: drafts },
    budget,
  );
  return {
    oldestFirst: all.value.map(({ tieRank }) => tieOrder[tieRank] as T),
    warnings: released.warnings,
    draftWarnings: all.warnings,
  };
}

/**
 * Orders the versions of one url. An expression may run out of time on one day and not on the next,
 * so with `settled` it is not asked about the released versions again.
 */
export async function orderVersions<T extends Version>(
  versions: readonly T[],
  budget: TimeBudget,
  settled?: SettledOrder<T>,
): Promise<Ordering<T>> {
  const released = versions.filter(isReleased);
  const { algorithm, warnings } = chooseAlgorithm(released.length > 0 ? released : versions);
  const versioned = versions.filter(({ version }) => version !== '');

  let order = { oldestFirst: versioned, warnings: [] as string[], draftWarnings: [] as string[] };
  if (isAlgorithmCode(algorithm.name)) {
    const compare = comparisonFor(algorithm.name, algorithm.source);
    versioned.sort((a, b) => compare(a.version, b.version) || breakTie(a, b));
  } else {
    order = await orderByExpression(algorithm.name, versioned, budget, settled);
  }
  return {
    newestFirst: [
      ...order.oldestFirst.toReversed(),
      ...versions.filter(({ version }) => version === ''),
    ],
    algorithm,
    warnings: released.length > 0 ? (settled?.warnings ?? [...warnings, ...order.warnings]) : [],
    draftWarnings: [...(released.length > 0 ? [] : warnings), ...order.draftWarnings],
  };
}
