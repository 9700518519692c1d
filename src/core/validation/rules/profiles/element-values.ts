import { capitalized } from '../../../../fhir/definitions.js';
import { asObject, asString, isObject, objectsIn, type Json } from '../../../../fhir/json.js';
import { isA } from '../../base/base-rules.js';
import { choiceIn } from '../../profiles/extension-values.js';
import { shown } from '../../profiles/value-check.js';
import { limitsIn } from '../../profiles/value-limits.js';
import { equalsFixed, matchesPattern } from '../../plain-json.js';
import { compareValues } from '../../value-order.js';
import { listed } from './element-types.js';
import { loosenedLimits } from './narrowing.js';
import type { ElementCheck, StatedElement } from './stated-element.js';

const RULE = 'differential-value';

const NUMBERS = ['integer', 'integer64', 'decimal'];
const DATES = ['date', 'dateTime', 'instant'];
const ORDERED = [...NUMBERS, ...DATES, 'time'];
const TEXTS = [...ORDERED, 'string', 'uri', 'base64Binary', 'xhtml'];

/** The types that each limit has a meaning for. Those that derive from them count too. */
const TYPES_BY_LIMIT = {
  minValue: [...ORDERED, 'Quantity', 'Money'],
  maxValue: [...ORDERED, 'Quantity', 'Money'],
  minLength: TEXTS,
  maxLength: TEXTS,
  maxDecimalPlaces: ['decimal', 'dateTime', 'instant', 'time', 'Quantity', 'Money'],
  maxSize: ['base64Binary', 'Attachment'],
  mustHaveValue: [...TEXTS, 'boolean'],
  valueAlternatives: [...TEXTS, 'boolean'],
};

/** A bound may be of another type of its group. That of a date may be a duration from now. */
const BOUND_TYPES = [
  { of: NUMBERS, bound: /^(Integer|Integer64|PositiveInt|UnsignedInt|Decimal)$/ },
  { of: DATES, bound: /^(Date|DateTime|Instant|Quantity)$/ },
  { of: ['time'], bound: /^Time$/ },
  { of: ['Quantity', 'Money'], bound: /^(Quantity|Decimal|Integer)$/ },
];

/** The element's types, if all are FHIR's own. */
export function knownTypesOf({ stated, derived, sources }: StatedElement): string[] {
  const own = objectsIn(stated.type).map(({ code }) => asString(code) ?? '');
  const codes = own.length > 0 ? own : derived.types.map(({ code }) => code);
  const isConcrete = (code: string) =>
    sources.definitions.isType(code) && !/^(Base|Element|DataType|PrimitiveType)$/.test(code);
  return codes.every(isConcrete) ? codes : [];
}

/** Checks that values and limits suit the element's types. */
export const checkValueTypes: ElementCheck = (element) => {
  const { stated, derived, sources, fault } = element;
  const { definitions } = sources;
  const types = knownTypesOf(element);
  if (types.length === 0) return;
  const hasAny = (wanted: string[]) =>
    types.some((type) => wanted.some((it) => isA({ type, definitions }, it)));

  const isPlainText = derived.spec?.element.attribute ?? derived.spec?.element.name === 'id';
  for (const name of ['fixed', 'pattern', 'defaultValue']) {
    const { type, value } = choiceIn(stated, name) ?? {};
    if (type === undefined || types.map(capitalized).includes(type)) continue;
    if (isPlainText && typeof value === 'string') continue;
    fault(RULE, `has a ${name}${type}, but its type is ${listed(types)}.`);
  }
  const limits = limitsIn(stated);
  for (const [name, wanted] of Object.entries(TYPES_BY_LIMIT)) {
    if (!(name in limits)) continue;
    const bound = /^m..Value$/.test(name) ? choiceIn(stated, name)?.type : undefined;
    const fits =
      bound === undefined || BOUND_TYPES.some((it) => it.bound.test(bound) && hasAny(it.of));
    if (hasAny(wanted) && fits) continue;
    fault(RULE, `has a ${name}${bound ?? ''}, which has no meaning for ${listed(types)}.`);
  }
};

/** Whether no value could have both patterns. Two lists can always be joined. */
function contradict(a: Json | undefined, b: Json | undefined): boolean {
  if (a === undefined || b === undefined || Array.isArray(a) || Array.isArray(b)) return false;
  if (!isObject(a)) return a !== b;
  return Object.keys(a).some((name) => contradict(a[name], asObject(b)?.[name]));
}

function conflictIn({ stated, base }: StatedElement): Json | undefined {
  const [fixed, pattern] = ['fixed', 'pattern'].map((name) => choiceIn(stated, name)?.value);
  if (base.fixed !== undefined) {
    if (fixed !== undefined) return equalsFixed(fixed, base.fixed) ? undefined : base.fixed;
    return pattern === undefined || matchesPattern(base.fixed, pattern) ? undefined : base.fixed;
  }
  return base.values.find((wanted) =>
    fixed === undefined ? contradict(pattern, wanted) : !matchesPattern(fixed, wanted),
  );
}

export const checkValuesAgainstBase: ElementCheck = (element) => {
  const { stated, base, derived, fault } = element;
  const conflict = conflictIn(element);
  if (conflict !== undefined) {
    fault(RULE, `has a value that conflicts with ${shown(conflict)}, which its base requires.`);
  }
  const own = limitsIn(stated);
  for (const limit of loosenedLimits({ ...base.limits, ...own }, base.limits)) {
    fault(RULE, `loosens the ${limit} of its base.`);
  }
  const { minValue, maxValue } = derived.limits;
  const isRelative = derived.types.some(({ code }) => DATES.includes(code)) && isObject(minValue);
  if (
    (own.minValue ?? own.maxValue) !== undefined &&
    !isRelative &&
    compareValues(minValue, maxValue) === 1
  ) {
    fault(RULE, 'cannot be met: its minValue is above its maxValue.');
  }
};
