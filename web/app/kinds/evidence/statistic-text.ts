import { counted } from '../../ui/format-text';
import { conceptInWords, type Amount, type Statistic } from './evidence-query';
import { roundingFor } from './rounding';

/** A p-value that is near this must not be rounded onto it. */
const SIGNIFICANCE = 0.05;

function writerFor(amounts: (Amount | null | undefined)[], landmarks: number[], isExact: boolean) {
  const round = roundingFor(
    amounts.filter((it) => it != null),
    landmarks,
  );
  return (amount: Amount | null | undefined): string => {
    if (!amount) return '';
    const unit = amount.unit && amount.unit !== '1' ? ` ${amount.unit}` : '';
    return `${amount.comparator ?? ''}${isExact ? amount.text : round(amount)}${unit}`;
  };
}

function detailsOf(statistic: Statistic, isExact: boolean): string {
  const { studies, participants, events, affected, estimates, interval, isRatio } = statistic;
  const others = estimates
    .filter(({ path }) => path !== interval?.path)
    .map(({ type, description, quantity, low, high }) => {
      const write = writerFor([quantity, low, high], [SIGNIFICANCE, Number(isRatio)], isExact);
      const value = write(quantity) || [low, high].map(write).filter(Boolean).join(' to ');
      return value ? `${conceptInWords(type) || (description ?? '')} ${value}` : description;
    });
  return [
    studies !== null && counted(studies, 'study', 'studies'),
    participants !== null && counted(participants, 'participant'),
    events !== null && counted(events, 'event'),
    affected !== null && `${affected} affected`,
    ...others,
  ]
    .filter(Boolean)
    .join(' · ');
}

/** Rounded for reading, or with the resource's own digits. */
export function statisticInWords(statistic: Statistic, isExact: boolean) {
  const { quantity, interval, isRatio } = statistic;
  const { low, high, level } = interval ?? {};
  const write = writerFor([quantity, low, high], isRatio ? [1] : [], isExact);
  const percent = level ? `${Number((level.value * 100).toPrecision(6))}% interval ` : '';
  return {
    estimate: write(quantity),
    interval: (low ?? high) ? `${percent}${write(low) || '?'} to ${write(high) || '?'}` : '',
    details: detailsOf(statistic, isExact),
  };
}

export const isRounded = (statistic: Statistic): boolean =>
  JSON.stringify(statisticInWords(statistic, true)) !==
  JSON.stringify(statisticInWords(statistic, false));
