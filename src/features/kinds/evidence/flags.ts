import type { Finding } from '../../../fhir/finding.js';
import type { Amount, Estimate, Statistic } from './summary.shape.js';

// Warnings, as each can be true: a participant may have several events, and a bootstrap may miss its estimate.
const flag = (rule: string, path: string, message: string): Finding => ({
  severity: 'warning',
  code: 'value',
  rule,
  path,
  message,
});

function haveSameUnit(a: Amount, b: Amount): boolean {
  if (a.unitCode !== undefined && b.unitCode !== undefined) return a.unitCode === b.unitCode;
  return (a.unit ?? b.unit) === (b.unit ?? a.unit);
}

const isBelow = (a: Amount | undefined, b: Amount | undefined): boolean =>
  a !== undefined &&
  b !== undefined &&
  haveSameUnit(a, b) &&
  a.value < b.value &&
  !a.comparator?.startsWith('>') &&
  !b.comparator?.startsWith('<');

function intervalFlags({ path, quantity, estimates }: Statistic | Estimate): Finding[] {
  return estimates.flatMap((estimate) => {
    const { low, high, isInterval } = estimate;
    const range = `${low?.text ?? '…'} to ${high?.text ?? '…'}`;
    const flags = intervalFlags(estimate);
    if (isBelow(high, low))
      flags.unshift(
        flag(
          'evidence-interval',
          `${estimate.path}.range`,
          `The range ${range} ends below its start.`,
        ),
      );
    if (isInterval && (isBelow(quantity, low) || isBelow(high, quantity)))
      flags.unshift(
        flag(
          'evidence-interval',
          `${path}.quantity`,
          `The estimate ${quantity?.text ?? ''} lies outside its own interval, ${range}.`,
        ),
      );
    return flags;
  });
}

function countFlags({
  path,
  participants,
  events,
  affected,
  knownDataCount,
}: Statistic): Finding[] {
  const counts = [
    ['numberOfEvents', 'events', events],
    ['numberAffected', 'affected', affected],
    ['sampleSize.knownDataCount', 'with known data', knownDataCount],
  ] as const;
  return counts.flatMap(([element, noun, count = 0]) =>
    participants !== undefined && count > participants
      ? [
          flag(
            'evidence-count',
            `${path}.${element}`,
            `There are more ${noun} (${count}) than participants (${participants}).`,
          ),
        ]
      : [],
  );
}

/** Where a statistic's numbers contradict each other. */
export const flagsOf = (statistic: Statistic): Finding[] => [
  ...intervalFlags(statistic),
  ...countFlags(statistic),
];
