// Faults inside cql-execution's data types, which no operator of ours can reach. These changes
// hold for the whole process, so only the engine's worker may load this file.
import { DateTime } from 'cql-execution';
import * as mathModule from 'cql-execution/lib/util/math.js';
import * as unitsModule from 'cql-execution/lib/util/units.js';
import { rounded } from '../values/decimals.js';

/** The object that the module's own callers read. Node gives it as the default export, and Jest as it is. */
const exportsOf = <Exports>(module: Exports & { default?: Exports }): Exports =>
  module.default ?? module;

const math = exportsOf<typeof mathModule.default>(mathModule);
const units = exportsOf<typeof unitsModule.default>(unitsModule);

/** It asks JavaScript for the offset of any time that has none, which gives the machine's zone. */
function useUtc(): void {
  Date.prototype.getTimezoneOffset = () => -0;
  for (const extreme of [math.MIN_DATETIME_VALUE, math.MAX_DATETIME_VALUE]) {
    if (extreme) extreme.timezoneOffset = 0;
  }
}

/** It holds a whole Decimal or Quantity to Integer's range. Our operators check Integers by type. */
function allowLargeDecimals(): void {
  const original = math.overflowsOrUnderflows;
  const overflowsOrUnderflows = (value: unknown): boolean =>
    typeof value === 'number' ? !math.isValidDecimal(value) : original(value);
  Object.assign(math, { overflowsOrUnderflows });
}

/** UCUM converts no arbitrary unit, even to itself, so `2 '[IU]' > 1 '[IU]'` would be null. */
function skipConversionToSameUnit(): void {
  const original = units.convertUnit;
  const convertUnit = (value: number, from: unknown, to: unknown, rounds = true): unknown => {
    if (from !== to) return original(value, from, to, rounds);
    return rounds ? rounded(value) : value;
  };
  Object.assign(units, { convertUnit });
}

/** CQL compares seconds and milliseconds as one decimal, so 10:00:00 is 10:00:00.000. */
function compareSecondsAsDecimals(): void {
  const filled = (time: DateTime) =>
    time.second === null || time.millisecond !== null
      ? time
      : Object.assign(time.copy(), { millisecond: 0 });
  for (const name of ['before', 'after', 'sameAs', 'sameOrBefore', 'sameOrAfter'] as const) {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with `this` below
    const original = DateTime.prototype[name];
    DateTime.prototype[name] = function (this: DateTime, other: unknown, precision?: string) {
      return other instanceof DateTime && precision == null
        ? original.call(filled(this), filled(other))
        : original.call(this, other, precision);
    };
  }
}

useUtc();
allowLargeDecimals();
skipConversionToSameUnit();
compareSecondsAsDecimals();
