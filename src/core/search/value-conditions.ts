import { BadParameter, NotSupported } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { isValidId } from '../../fhir/primitives.js';
import { folded } from '../../fhir/text/folding.js';
import { anyOf, listOf, sql, type Dialect, type Sql } from '../storage/sql.js';
import { dateRangeOf, UNBOUNDED, type Range } from './date-range.js';
import { textContains, textEquals, textStartsWith } from './index/index-text.js';
import type { ValueType } from './parameters.js';
import { textIsBelow, urisAbove } from './segments.js';

export interface ValueQuestion {
  /** The alias of the index row. */
  v: Sql;
  code: string;
  modifier: string | undefined;
  /** As it was written, with its escapes. */
  value: string;
  /** The types that a bare id may be of. */
  targets: readonly string[];
  dialect: Dialect;
}

/** Splits where the separator has no backslash before it, and leaves the escapes in. */
export function splitUnescaped(text: string, separator: string): string[] {
  const parts = [''];
  for (const piece of text.match(/\\.|./gs) ?? []) {
    if (piece === separator) parts.push('');
    else parts.push(`${parts.pop() ?? ''}${piece}`);
  }
  return parts;
}

export const unescaped = (text: string): string => text.replace(/\\([\\,|$])/g, '$1');
export const escaped = (text: string): string => text.replace(/[\\,|$]/g, '\\$&');

export const unsupportedModifier = (code: string, modifier: string): NotSupported =>
  new NotSupported(
    `The search parameter ${code} does not take the modifier ${quoted(`:${modifier}`)}.`,
  );

const asNumber = (number: number): Sql =>
  sql`CAST(${Math.max(-UNBOUNDED, Math.min(UNBOUNDED, number))} AS DOUBLE PRECISION)`;

function splitPrefix(value: string): [prefix: string, rest: string] {
  const prefix = /^(eq|ne|gt|lt|ge|le|sa|eb|ap)/.exec(value)?.[0];
  // An unescaped "+" in a query arrives as a space.
  return [prefix ?? 'eq', value.slice(prefix?.length ?? 0).replace(' ', '+')];
}

/** FHIR's prefixes, for a stored range from `low` to `high`. */
function compareRanges(prefix: string, [low, high]: [Sql, Sql], [from, to]: [Sql, Sql]): Sql {
  const within = sql`(${low} >= ${from} AND ${high} <= ${to})`;
  const comparisons: Record<string, Sql | undefined> = {
    ne: sql`NOT ${within}`,
    gt: sql`${high} > ${to}`,
    lt: sql`${low} < ${from}`,
    ge: sql`(${high} > ${to} OR ${within})`,
    le: sql`(${low} < ${from} OR ${within})`,
    sa: sql`${low} > ${to}`,
    eb: sql`${high} < ${from}`,
    ap: sql`(${low} <= ${to} AND ${high} >= ${from})`,
  };
  return comparisons[prefix] ?? within;
}

export function dateCondition(
  code: string,
  value: string,
  stored: [Sql, Sql],
  asColumn = asNumber,
): Sql {
  const [prefix, text] = splitPrefix(value);
  const range = dateRangeOf(text);
  if (range === undefined) {
    throw new BadParameter(
      `${code}: ${quoted(value)} is not a date. Write one such as 2024, ge2024-03-01 or lt2024-03-01T12:00:00Z.`,
    );
  }
  const slack = prefix === 'ap' ? Math.round(Math.abs(Date.now() - range.low) / 10) : 0;
  return compareRanges(prefix, stored, [asColumn(range.low - slack), asColumn(range.high + slack)]);
}

/** `100` stands for 99.5 up to 100.5, and `100.0` for 99.95 up to 100.05. */
function impliedRange(digits: string, decimals: number, exponent: number): Range {
  const bound = (offset: bigint) =>
    Number(`${BigInt(digits) * 10n + offset}e${exponent - decimals - 1}`);
  return { low: bound(-5n), high: bound(5n) };
}

function numberCondition({ v, code }: ValueQuestion, value: string): Sql {
  const [prefix, text] = splitPrefix(value);
  const [, whole, fraction = '', exponent = '0'] =
    /^([+-]?\d{1,40})(?:\.(\d{1,40}))?(?:e([+-]?\d{1,3}))?$/i.exec(text) ?? [];
  if (whole === undefined)
    throw new BadParameter(
      `${code}: ${quoted(value)} is not a number. Write one such as 5, gt2.5 or le1e3.`,
    );
  const [low, high] = [sql`${v}.low`, sql`${v}.high`];
  const number = Math.max(-UNBOUNDED, Math.min(UNBOUNDED, Number(text)));
  if (prefix === 'eq' || prefix === 'ne') {
    const range = impliedRange(whole + fraction, fraction.length, Number(exponent));
    const within = sql`(${low} >= ${asNumber(range.low)} AND (${high} < ${asNumber(range.high)} OR ${high} <= ${asNumber(number)}))`;
    return prefix === 'eq' ? within : sql`NOT ${within}`;
  }
  if (prefix === 'ge') return sql`${high} >= ${asNumber(number)}`;
  if (prefix === 'le') return sql`${low} <= ${asNumber(number)}`;
  const slack = prefix === 'ap' ? Math.abs(number) / 10 : 0;
  return compareRanges(prefix, [low, high], [asNumber(number - slack), asNumber(number + slack)]);
}

function stringCondition({ v, code, modifier, value, dialect }: ValueQuestion): Sql {
  const text = unescaped(value);
  if (modifier === undefined) return textStartsWith(v, folded(text));
  if (modifier === 'contains') return textContains(v, folded(text), dialect);
  if (modifier === 'exact') return sql`${textEquals(v, folded(text))} AND ${v}.exact = ${text}`;
  throw unsupportedModifier(code, modifier);
}

function tokenCondition(question: ValueQuestion): Sql {
  const { v, code, modifier, value } = question;
  if (modifier === 'text') return stringCondition({ ...question, modifier: undefined });
  // Below any other code would take its code system's hierarchy.
  if (modifier === 'below' && /^content-?type$/.test(code)) {
    const type = unescaped(value);
    return anyOf([
      textEquals(v, type),
      textStartsWith(v, `${type}/`),
      textStartsWith(v, `${type};`),
    ]);
  }
  if (modifier !== undefined) throw unsupportedModifier(code, modifier);
  const [first = '', ...rest] = splitUnescaped(value, '|').map(unescaped);
  if (rest.length === 0) return textEquals(v, first);
  const system = first === '' ? sql`${v}.system IS NULL` : sql`${v}.system = ${first}`;
  return rest.join('|') === '' ? system : sql`${textEquals(v, rest.join('|'))} AND ${system}`;
}

/** A "|" at the end is part of the url. */
export function splitVersion(value: string): { url: string; version: string | undefined } {
  const [, url = '', version] = /^(.*?)(?:(?:\||%7[Cc])(.+))?$/s.exec(unescaped(value)) ?? [];
  return { url, version };
}

/** A profile is indexed with its version. */
const uriEquals = ({ v, code }: ValueQuestion, uri: string): Sql =>
  code === '_profile'
    ? anyOf([textEquals(v, uri), textStartsWith(v, `${uri}|`)])
    : textEquals(v, uri);

function uriCondition(question: ValueQuestion): Sql {
  const { v, code, modifier, value, dialect } = question;
  const uri = unescaped(value);
  if (modifier === 'below') return textIsBelow(v, uri);
  if (modifier === 'above') return anyOf(urisAbove(uri).map((it) => uriEquals(question, it)));
  if (modifier === 'contains') return textContains(v, uri, dialect);
  if (modifier !== undefined) throw unsupportedModifier(code, modifier);

  const [, url, version] = /^(.+?)(?:\||%7[Cc])(.*)$/s.exec(uri) ?? [];
  if (code === 'url' && url !== undefined && version !== undefined) {
    const isThatVersion = sql`EXISTS (SELECT 1 FROM resource a WHERE a.key = ${v}.resource_key AND a.version = ${version})`;
    return anyOf([textEquals(v, uri), sql`${textEquals(v, url)} AND ${isThatVersion}`]);
  }
  return uriEquals(question, uri);
}

function referenceCondition(question: ValueQuestion): Sql {
  const { v, code, modifier, value, targets } = question;
  if (modifier === 'identifier') return tokenCondition({ ...question, modifier: undefined });
  if (modifier === 'below' || modifier === 'above') return uriCondition(question);
  const { url, version } = splitVersion(value);
  if (modifier !== undefined && !targets.includes(modifier))
    throw unsupportedModifier(code, modifier);
  if (version !== undefined) return sql`${textEquals(v, url)} AND ${v}.system = ${version}`;
  if (!isValidId(url)) return textEquals(v, url);
  return sql`${v}.head IN (${listOf([url, ...(modifier === undefined ? targets : [modifier]).map((type) => `${type}/${url}`)])})`;
}

function quantityCondition(question: ValueQuestion): Sql {
  const { v, code, value } = question;
  const [number = '', system = '', unit = '', ...rest] = splitUnescaped(value, '|').map(unescaped);
  if (rest.length > 0 || (system !== '' && unit === ''))
    throw new BadParameter(
      `${code}: write ${quoted(value)} as NUMBER, NUMBER||UNIT or NUMBER|SYSTEM|CODE.`,
    );
  const amount = numberCondition(question, number);
  if (unit === '') return amount;
  return system === ''
    ? sql`${amount} AND (${v}.head = ${unit} OR ${v}.exact = ${unit})`
    : sql`${amount} AND ${v}.system = ${system} AND ${textEquals(v, unit)}`;
}

const withoutModifiers =
  (condition: (question: ValueQuestion) => Sql) => (question: ValueQuestion) => {
    if (question.modifier !== undefined)
      throw unsupportedModifier(question.code, question.modifier);
    return condition(question);
  };

/** For each type of parameter, the condition under which an index row matches one value. */
export const VALUE_CONDITIONS: Record<ValueType, (question: ValueQuestion) => Sql> = {
  string: stringCondition,
  token: tokenCondition,
  uri: uriCondition,
  reference: referenceCondition,
  date: withoutModifiers(({ v, code, value }) =>
    dateCondition(code, value, [sql`${v}.low`, sql`${v}.high`]),
  ),
  number: withoutModifiers((question) => numberCondition(question, question.value)),
  quantity: withoutModifiers(quantityCondition),
};
