import { Code, Concept, Date as CqlDate, DateTime, Interval, Quantity, Ratio } from 'cql-execution';
import { Uncertainty } from 'cql-execution/lib/datatypes/uncertainty.js';
import type { Json } from '../../../fhir/json.js';

export { Code, Concept, CqlDate, DateTime, Interval, Quantity, Ratio, Uncertainty };

/** An Integer, a Long and a Decimal are all numbers. A Time is a DateTime in the year 0. */
export type Value =
  | null
  | boolean
  | number
  | string
  | CqlDate
  | DateTime
  | Quantity
  | Ratio
  | Code
  | Concept
  | Interval
  | Uncertainty
  | Vocabulary
  | Tuple
  | FhirValue
  | Value[];

export class Tuple {
  constructor(readonly elements: ReadonlyMap<string, Value>) {}
}

/** A value set or a code system, as a library declares it. */
export class Vocabulary {
  constructor(
    readonly kind: 'ValueSet' | 'CodeSystem',
    readonly id: string,
    readonly version: string | undefined,
    readonly name: string | undefined,
    /** What the binder chose for it: an id in the program's `terminology`. */
    readonly boundTo?: string,
  ) {}
}

/** A FHIR resource or element. */
export abstract class FhirValue {
  /** Its type in the CQL model, then each type above it, such as `code`, `string`, `Element`. */
  abstract readonly typeNames: readonly string[];
  /** A primitive is an object here, with `value` beside its `id` and `extension`. */
  abstract readonly json: Record<string, Json | undefined>;
  abstract readonly isPrimitive: boolean;
  abstract get(name: string): Value;

  get isResource(): boolean {
    return this.typeNames.includes('Resource');
  }

  /** `Type/id`, for a resource that has an id. */
  get reference(): string | undefined {
    const { resourceType, id } = this.json;
    return typeof resourceType === 'string' && typeof id === 'string'
      ? `${resourceType}/${id}`
      : undefined;
  }
}

export const isTemporal = (value: Value): value is CqlDate | DateTime =>
  value instanceof DateTime || value instanceof CqlDate;

export const isTime = (value: Value): boolean => value instanceof DateTime && value.isTime();

/** A list as it is, null as no items, and anything else as one. */
export const itemsOf = (value: Value): Value[] =>
  Array.isArray(value) ? value : value === null ? [] : [value];

// cql-execution leaves the following untyped, and has both null and undefined.

export const fromEngine = (value: unknown): Value => (value ?? null) as Value;

export const boundsOf = ({ low, high }: Interval | Uncertainty): [Value, Value] => [
  fromEngine(low),
  fromEngine(high),
];

export const amountOf = (quantity: Quantity): number => quantity.value as number;

export const unitOf = (quantity: Quantity): string => (quantity.unit as string | null) || '1';

export const termsOf = ({ numerator, denominator }: Ratio): [Quantity, Quantity] => [
  numerator,
  denominator,
];

export const codesOf = (concept: Concept): Code[] =>
  concept.codes.filter((code) => code instanceof Code);
