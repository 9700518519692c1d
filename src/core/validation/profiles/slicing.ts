import type { ElementNode } from '../element-node.js';
import { eitherOf, shortened, type FindingCollector } from '../finding-collector.js';
import type { Constraint, Slicing } from './constraint-tree.js';
import { matcherFor, type MatchContext, type Matcher } from './slice-matcher.js';

export interface SlicedItems {
  bySlice: Map<Constraint, ElementNode[]>;
  /** Slices that may hold more items than were found. */
  uncertain: Set<Constraint>;
}

/** Each slice takes the next items. That is known only while those before have a fixed number. */
function positionMatchers(
  items: readonly ElementNode[],
  slices: Constraint[],
  slicing: Slicing | undefined,
): Map<Constraint, Matcher> {
  const matchers = new Map<Constraint, Matcher>();
  if (!slicing?.discriminators.some(({ type }) => type === 'position')) return matchers;
  let start = 0;
  for (const slice of slices) {
    const taken = new Set(items.slice(start, start + slice.max));
    matchers.set(slice, (item) => taken.has(item));
    if (slice.min !== slice.max) break;
    start += slice.max;
  }
  return matchers;
}

/** Puts each item in the first slice that it matches, and checks the rules of the slicing. */
export function sliceItems(
  items: readonly ElementNode[],
  { slices, slicing: own }: Constraint,
  inherited: Slicing | undefined,
  { trials, report, profile }: { trials: MatchContext; report: FindingCollector; profile: string },
): SlicedItems {
  const sliced: SlicedItems = { bySlice: new Map(), uncertain: new Set() };
  for (const slice of slices.values()) sliced.bySlice.set(slice, []);
  const [sample] = items;
  if (sample === undefined) return sliced;

  const byPosition = positionMatchers(items, [...slices.values()], own ?? inherited);
  const candidates = [...slices].map(([name, slice]) => ({
    name: shortened(name, 80),
    slice,
    matches: matcherFor(
      name,
      slice,
      own ?? inherited,
      sample,
      trials,
      byPosition.get(slice) ?? (() => undefined),
    ),
  }));
  const broken = ({ path }: ElementNode, rule: string, message: string) =>
    report.add({ severity: 'error', code: 'structure', rule, path, message });

  let furthest = 0;
  let followsUnsliced = false;
  for (const item of items) {
    trials.conformance.spend(candidates.length);
    const doubtful: Constraint[] = [];
    const position = candidates.findIndex(({ slice, matches }) => {
      const answer = matches(item);
      if (answer === undefined) doubtful.push(slice);
      return answer;
    });
    const match = candidates[position];
    if (match !== undefined) {
      sliced.bySlice.get(match.slice)?.push(item);
      if (own?.ordered && position < furthest) {
        const later = candidates[furthest]?.name ?? '';
        broken(item, 'slice-order', `${profile} wants slice ${match.name} before slice ${later}.`);
      } else if (own?.rules === 'openAtEnd' && followsUnsliced) {
        broken(
          item,
          'slice-order',
          `${profile} wants slice ${match.name} before items in no slice.`,
        );
      }
      furthest = Math.max(furthest, position);
    } else if (doubtful.length > 0) {
      for (const slice of doubtful) sliced.uncertain.add(slice);
      report.notChecked({
        severity: 'warning',
        rule: 'slice-not-checked',
        path: item.path,
        message: `The slices of ${item.name} in ${profile} were not all checked: their discriminators cannot be evaluated here.`,
      });
    } else if (own?.rules === 'closed') {
      const names = eitherOf(candidates.map(({ name }) => name));
      broken(item, 'slice-closed', `This is in no slice, and ${profile} allows only ${names}.`);
    } else {
      followsUnsliced = true;
    }
  }
  return sliced;
}
