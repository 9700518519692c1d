import { stringifySorted } from '../../../fhir/json.js';
import { numberText } from './decimals.js';
import {
  amountOf,
  boundsOf,
  Code,
  codesOf,
  Concept,
  FhirValue,
  Interval,
  isTemporal,
  isTime,
  Quantity,
  Ratio,
  termsOf,
  Tuple,
  Uncertainty,
  unitOf,
  type Value,
} from './value.js';

const MAX_LENGTH = 500;

export const CALENDAR_UNIT = /^(year|month|week|day|hour|minute|second|millisecond)s?$/;

const stringText = (text: string): string =>
  `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;

function selector(type: string, elements: Record<string, string | undefined>): string {
  const given = Object.entries(elements).flatMap(([name, text]) =>
    text == null ? [] : [`${name}: ${stringText(text)}`],
  );
  return `${type} { ${given.join(', ')} }`;
}

function quantityText(quantity: Quantity): string {
  const unit = unitOf(quantity);
  return `${numberText(amountOf(quantity))} ${CALENDAR_UNIT.test(unit) ? unit : stringText(unit)}`;
}

function write(value: Value, isWhole: boolean): string {
  const inner = (item: Value) => write(item, isWhole);
  if (typeof value === 'string') return stringText(value);
  if (typeof value === 'number') return numberText(value);
  if (typeof value === 'boolean' || value === null) return String(value);
  if (Array.isArray(value)) {
    const items = isWhole ? value : value.slice(0, MAX_LENGTH);
    return items.length === 0 ? '{}' : `{ ${items.map(inner).join(', ')} }`;
  }
  if (value instanceof FhirValue) {
    const content = () => `${value.typeNames[0] ?? ''} ${stringifySorted(value.json)}`;
    if (isWhole) return content();
    return value.isPrimitive ? inner(value.get('value')) : (value.reference ?? content());
  }
  if (isTemporal(value)) return `@${isTime(value) ? 'T' : ''}${value.toString()}`;
  if (value instanceof Quantity) return quantityText(value);
  if (value instanceof Ratio) return termsOf(value).map(quantityText).join(' : ');
  if (value instanceof Uncertainty) return `between ${boundsOf(value).map(inner).join(' and ')}`;
  if (value instanceof Interval) {
    const bounds = boundsOf(value).map(inner).join(', ');
    return `Interval${value.lowClosed ? '[' : '('}${bounds}${value.highClosed ? ']' : ')'}`;
  }
  if (value instanceof Code) {
    const { code, system, version, display } = value;
    return selector('Code', { code, system, version, display });
  }
  if (value instanceof Concept) {
    const display = value.display == null ? '' : ` display ${stringText(value.display)}`;
    return `Concept ${inner(codesOf(value))}${display}`;
  }
  if (value instanceof Tuple) {
    const elements = [...value.elements].map(([name, element]) => `${name}: ${inner(element)}`);
    return `Tuple { ${(isWhole ? elements.sort() : elements).join(', ') || ':'} }`;
  }
  return selector(value.kind, { id: value.id, version: value.version });
}

/** On one line, as CQL would write it, with `Type/id` for a resource. A long one is cut. */
export function shortText(value: Value): string {
  const text = write(value, false);
  return text.length > MAX_LENGTH
    ? `${text.slice(0, MAX_LENGTH - 1).replace(/[\ud800-\udbff]$/, '')}…`
    : text;
}

/** With nothing left out. */
export const wholeText = (value: Value): string => write(value, true);
