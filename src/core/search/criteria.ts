import { BadParameter, LimitExceeded } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { allOf, anyOf, joined, listOf, Sql, sql, type Dialect } from '../storage/sql.js';
import { keysWithWords } from './index/full-text.js';
import { wordsOf } from './index/words.js';
import type { ParameterMeaning, SearchScope } from './search-scope.js';
import {
  dateCondition,
  splitUnescaped,
  splitVersion,
  unescaped,
  unsupportedModifier,
  VALUE_CONDITIONS,
} from './value-conditions.js';
import type { VersionBound } from './version-bounds.js';

const MAX_WORDS = 64;

/** One parameter of a search, as a condition on the table `resource` under the alias `r`. */
export interface Criterion {
  condition: Sql;
  /** The same condition as a list of keys, to start a query from, and how few they are likely to be. */
  lookup?: { condition: Sql; selectivity: number };
}

/** `:text` on a string. */
export interface WordsCriterion {
  kind: 'words';
  code: string;
  /** All the words of any one of them must be there. */
  alternatives: string[][];
}

/** `:below` or `:above`, where a value has a version. */
export interface BoundsCriterion {
  kind: 'bounds';
  code: string;
  bounds: VersionBound[];
  /** For the values that have none. */
  otherwise: Sql | undefined;
}

export interface RequestedParameter {
  code: string;
  modifier: string | undefined;
  /** Any one of them may match. */
  values: string[];
}

const SELECTIVITY = {
  uri: 5,
  reference: 4,
  string: 3,
  composite: 2,
  token: 2,
  date: 1,
  number: 1,
  quantity: 1,
};

const fromKeys = (keys: Sql, selectivity: number): Criterion => {
  const condition = sql`r.key IN (${keys})`;
  return { condition, lookup: { condition, selectivity } };
};

function wordsIn({ code, values }: RequestedParameter): string[][] {
  const alternatives = values
    .map((value) => [...new Set(wordsOf(value))])
    .filter((words) => words.length > 0);
  if (alternatives.flat().length > MAX_WORDS)
    throw new LimitExceeded(`The text of ${code}`, `${MAX_WORDS} words`);
  return alternatives;
}

function textCriterion(asked: RequestedParameter, dialect: Dialect): Criterion {
  const { code, modifier } = asked;
  if (modifier !== undefined) throw unsupportedModifier(code, modifier);
  const alternatives = wordsIn(asked);
  if (alternatives.length === 0) return { condition: sql`FALSE` };
  const keys = alternatives.map(
    (words) => sql`SELECT * FROM (${keysWithWords(dialect, words, code === '_text')}) AS found`,
  );
  return fromKeys(joined(keys, ' UNION '), 3);
}

function isMissing({ code, values }: RequestedParameter): boolean {
  const [value] = values;
  if (values.length === 1 && (value === 'true' || value === 'false')) return value === 'true';
  throw new BadParameter(`${code}:missing takes true or false, not ${quoted(values.join())}.`);
}

function columnCriterion(asked: RequestedParameter): Criterion {
  const { code, modifier, values } = asked;
  if (modifier === 'missing') return { condition: isMissing(asked) ? sql`FALSE` : sql`TRUE` };
  if (modifier !== undefined && (code !== '_id' || modifier !== 'not'))
    throw unsupportedModifier(code, modifier);
  if (code === '_id') {
    const isListed = sql`r.id IN (${listOf(values.map(unescaped))})`;
    return modifier === 'not'
      ? { condition: sql`NOT ${isListed}` }
      : { condition: isListed, lookup: { condition: isListed, selectivity: Infinity } };
  }
  const inYears0To9999 = (time: number) =>
    Math.max(-62167219200000, Math.min(253402300799999, time));
  const asInstant = (time: number) => sql`${new Date(inYears0To9999(time)).toISOString()}`;
  return {
    condition: anyOf(
      values.map((value) =>
        dateCondition(code, value, [sql`r.last_updated`, sql`r.last_updated`], asInstant),
      ),
    ),
  };
}

/** The condition under which the index row `v0` matches one of the values. */
function rowCondition(
  { code, modifier, values }: RequestedParameter,
  { parameter, targets }: ParameterMeaning,
  dialect: Dialect,
): Sql {
  const question = { code, modifier, dialect, targets: [...targets] };
  if (parameter.type !== 'composite') {
    const param = modifier === 'text' || modifier === 'identifier' ? `${code}:${modifier}` : code;
    const matches = VALUE_CONDITIONS[parameter.type];
    return anyOf(
      values.map(
        (value) => sql`v0.param = ${param} AND ${matches({ ...question, v: sql`v0`, value })}`,
      ),
    );
  }
  if (modifier !== undefined) throw unsupportedModifier(code, modifier);
  const components = parameter.components ?? [];
  const matchesAllParts = (value: string) => {
    const parts = splitUnescaped(value, '$');
    if (parts.length !== components.length) {
      throw new BadParameter(
        `${code}: write ${quoted(value)} as ${components.map(({ type }) => type.toUpperCase()).join('$')}.`,
      );
    }
    return components.map(({ type }, index) => {
      const v = new Sql(`v${index}`);
      const matches = sql`${v}.param = ${`${code}$${index}`} AND ${VALUE_CONDITIONS[type]({ ...question, v, value: parts[index] ?? '' })}`;
      const isSibling = sql`${v}.resource_key = v0.resource_key AND ${v}.item = v0.item`;
      return index === 0
        ? matches
        : sql`EXISTS (SELECT 1 FROM ${byResource(v, dialect)} WHERE ${isSibling} AND ${matches})`;
    });
  };
  return anyOf(values.map((value) => allOf(matchesAllParts(value))));
}

/** SQLite keeps no statistics here, and would as soon walk a range of values for each resource. */
export const byResource = (alias: Sql, dialect: Dialect): Sql =>
  dialect === 'sqlite'
    ? sql`search_value ${alias} INDEXED BY search_value_by_resource`
    : sql`search_value ${alias}`;

function indexedCriterion(
  asked: RequestedParameter,
  meaning: ParameterMeaning,
  dialect: Dialect,
): Criterion {
  const { code, modifier } = asked;
  const { type } = meaning.parameter;
  const has = (row: Sql) =>
    sql`EXISTS (SELECT 1 FROM ${byResource(sql`v0`, dialect)} WHERE v0.resource_key = r.key AND ${row})`;
  if (modifier === 'missing') {
    const isPresent = has(
      sql`v0.param IN (${listOf([code, `${code}:text`, `${code}:identifier`, `${code}$0`])})`,
    );
    return { condition: isMissing(asked) ? sql`NOT ${isPresent}` : isPresent };
  }
  if (modifier === 'not')
    return {
      condition: sql`NOT ${has(rowCondition({ ...asked, modifier: undefined }, meaning, dialect))}`,
    };

  const row = rowCondition(asked, meaning, dialect);
  const narrows = code !== 'status' && modifier !== 'contains';
  const { lookup } = fromKeys(
    sql`SELECT v0.resource_key FROM search_value v0 WHERE ${row}`,
    SELECTIVITY[type],
  );
  return { condition: has(row), ...(narrows && { lookup }) };
}

/** Nothing, if no type in the scope has such a parameter. */
export function criterionFor(
  asked: RequestedParameter,
  scope: SearchScope,
  dialect: Dialect,
): Criterion | WordsCriterion | BoundsCriterion | undefined {
  if (asked.code === '_text' || asked.code === '_content') return textCriterion(asked, dialect);
  if (asked.code === '_id' || asked.code === '_lastUpdated') return columnCriterion(asked);

  const { code, modifier, values } = asked;
  const [usual, ...rare] = scope.meaningsOf(code);
  if (usual === undefined) return undefined;
  const { type } = usual.parameter;
  if (modifier === 'text' && type === 'string')
    return { kind: 'words', code, alternatives: wordsIn(asked) };
  const indexed = (some: string[]) =>
    acrossMeanings({ ...asked, values: some }, [usual, ...rare], scope, dialect);
  if ((modifier !== 'below' && modifier !== 'above') || (type !== 'uri' && type !== 'reference'))
    return indexed(values);

  const bounds = values
    .map(splitVersion)
    .flatMap(({ url, version }): VersionBound | [] =>
      version === undefined ? [] : { side: modifier, url, version },
    );
  if (bounds.length === 0) return indexed(values);
  const bare = values.filter((value) => splitVersion(value).version === undefined);
  const otherwise = bare.length > 0 ? indexed(bare).condition : undefined;
  return { kind: 'bounds', code, bounds, otherwise };
}

function acrossMeanings(
  asked: RequestedParameter,
  [usual, ...rare]: [ParameterMeaning, ...ParameterMeaning[]],
  scope: SearchScope,
  dialect: Dialect,
): Criterion {
  const first = indexedCriterion(asked, usual, dialect);
  if (rare.length === 0 && (first.lookup !== undefined || scope.isCoveredBy(usual))) return first;

  const onItsTypes = ({ types }: ParameterMeaning, { condition }: Criterion) =>
    sql`r.type IN (${listOf([...types])}) AND ${condition}`;
  const others = rare.flatMap((meaning) => {
    try {
      return [{ meaning, criterion: indexedCriterion(asked, meaning, dialect) }];
    } catch {
      // A value that suits the usual meaning need not suit a rare one.
      return [];
    }
  });
  const all = [{ meaning: usual, criterion: first }, ...others];
  const condition = anyOf(all.map(({ meaning, criterion }) => onItsTypes(meaning, criterion)));
  const lookups = all.flatMap(({ criterion }) => criterion.lookup?.condition ?? []);
  if (first.lookup === undefined || lookups.length < all.length) return { condition };
  return { condition, lookup: { ...first.lookup, condition: allOf([anyOf(lookups), condition]) } };
}
