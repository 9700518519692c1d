export interface Axis {
  /** Where a value lies, in percent of the width. */
  at: (value: number) => number;
  ticks: number[];
}

const MARGIN = 7;

function axisOver(ticks: number[], transform: (value: number) => number): Axis {
  const [start, end] = [transform(ticks[0] ?? 0), transform(ticks.at(-1) ?? 1)];
  return {
    ticks,
    at: (value) => MARGIN + ((100 - 2 * MARGIN) * (transform(value) - start)) / (end - start),
  };
}

const tidy = (value: number): number => Number(value.toPrecision(12));
const stepsFrom = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** For ratios, which must be above 0. No effect, at 1, has a tick on either side. */
export function logAxis(values: number[]): Axis {
  const [least, most] = [Math.min(...values, 0.99), Math.max(...values, 1.01)];
  const base = most / least > 16 ? 10 ** Math.ceil(Math.log10(most / least) / 5) : 2;
  const powerOf = (value: number) => Math.log(value) / Math.log(base);
  return axisOver(
    stepsFrom(Math.floor(powerOf(least)), Math.ceil(powerOf(most))).map((power) =>
      tidy(base ** power),
    ),
    Math.log,
  );
}

/** It always holds 0. */
export function linearAxis(values: number[]): Axis {
  const least = Math.min(...values, 0);
  const most = Math.max(...values, least === 0 && !values.some(Boolean) ? 1 : 0);
  const rough = (most - least) / 4;
  const magnitude = 10 ** Math.floor(Math.log10(rough));
  const step = magnitude * ([1, 2, 5].find((factor) => factor * magnitude >= rough) ?? 10);
  return axisOver(
    stepsFrom(Math.floor(least / step), Math.ceil(most / step)).map((index) => tidy(index * step)),
    (value) => value,
  );
}
