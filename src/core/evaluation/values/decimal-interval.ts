import { DECIMAL_STEP, rounded } from './decimals.js';
import { equal } from './equality.js';
import {
  amountOf,
  boundsOf,
  Interval,
  Quantity,
  Uncertainty,
  unitOf,
  type Value,
} from './value.js';

export const MAX_DECIMAL = 1e20;

/** The next Decimal or Quantity, up or down. */
export function stepped(point: Value, direction: 1 | -1): Value {
  if (typeof point === 'number') return rounded(point + direction * DECIMAL_STEP);
  if (!(point instanceof Quantity)) return null;
  return new Quantity(stepped(amountOf(point), direction), unitOf(point));
}

/** cql-execution takes 2.0 for an Integer, and so would end `Interval[1.0, 2.0)` at 1. */
export class DecimalInterval extends Interval {
  override toClosed(): Interval {
    const [low, high] = boundsOf(this);
    const point = low ?? high;
    const extreme = (value: number) =>
      point instanceof Quantity ? new Quantity(value, unitOf(point)) : value;
    const [least, most] = [extreme(-MAX_DECIMAL), extreme(MAX_DECIMAL)];
    const start = this.lowClosed ? (low ?? least) : stepped(low, 1);
    const end = this.highClosed ? (high ?? most) : stepped(high, -1);
    return new Interval(
      start ?? new Uncertainty(least, end ?? most),
      end ?? new Uncertainty(start ?? least, most),
    );
  }

  override start(): Value {
    return this.low == null && !this.lowClosed ? null : boundsOf(this.toClosed())[0];
  }

  override end(): Value {
    return this.high == null && !this.highClosed ? null : boundsOf(this.toClosed())[1];
  }

  override getPointSize(): Quantity {
    const point = this.start();
    return new Quantity(DECIMAL_STEP, point instanceof Quantity ? unitOf(point) : '1');
  }

  override meetsBefore(other: Interval): boolean | null {
    return equal(stepped(this.end(), 1), other.start() as Value);
  }

  override meetsAfter(other: Interval): boolean | null {
    return equal(stepped(this.start(), -1), other.end() as Value);
  }
}
