import { BadParameter } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import type { Resource } from '../../fhir/json.js';
import { compareBytes } from '../../versioning/comparisons.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { Sql, sql, type Dialect } from '../storage/sql.js';
import { byResource } from './criteria.js';
import { UNBOUNDED } from './date-range.js';
import { headOf } from './index/index-text.js';
import { indexValuesOf } from './index/index-values.js';
import { searchParametersOf } from './parameters.js';
import type { SearchScope } from './search-scope.js';

const MAX_SORT_RULES = 5;

export type SortValue = string | number;

/** A resource as it was at some time. Without `resource`, only its rank was different then. */
export interface PastState {
  stored: StoredResource;
  resource?: Resource;
}

export interface SortKey {
  descending: boolean;
  isNumber: boolean;
  /** Its value for the row `r`, never null. */
  column: Sql;
  /** The same value for a past state, if that can differ from the present one. */
  valueIn(past: PastState): SortValue | undefined;
  usesRank?: true;
}

/** What has no value comes last, in either direction. */
function lastValue(isNumber: boolean, descending: boolean): SortValue {
  if (isNumber) return (descending ? -10 : 10) * UNBOUNDED;
  return descending ? '' : '\u{10FFFF}';
}

export const asSortValue = (value: SortValue, { isNumber }: Pick<SortKey, 'isNumber'>): Sql =>
  isNumber ? sql`CAST(${value} AS DOUBLE PRECISION)` : sql`CAST(${value} AS TEXT)`;

/** Each url has its own algorithm, so versions are in order within their url. */
const versionKeys = (descending: boolean): SortKey[] => [
  {
    descending: false,
    isNumber: false,
    column: sql`COALESCE(r.url, '')`,
    valueIn: ({ stored }) => stored.url ?? '',
  },
  {
    descending,
    isNumber: true,
    column: sql`CAST(r.rank AS DOUBLE PRECISION)`,
    valueIn: ({ stored }) => stored.rank,
    usesRank: true,
  },
];

/** Puts the rows that meet a condition first. */
export const keyOfPriority = (condition: Sql): SortKey => ({
  descending: false,
  isNumber: true,
  column: sql`CAST(CASE WHEN ${condition} THEN 0 ELSE 1 END AS DOUBLE PRECISION)`,
  valueIn: () => undefined,
});

function indexedKey(
  code: string,
  descending: boolean,
  scope: SearchScope,
  dialect: Dialect,
): SortKey {
  const type = scope.meaningsOf(code)[0]?.parameter.type;
  if (type === undefined || type === 'composite' || code === '_text' || code === '_content') {
    throw new BadParameter(`_sort: ${quoted(code)} is no search parameter to sort by.`);
  }
  const isNumber = type === 'date' || type === 'number' || type === 'quantity';
  const field = isNumber ? (descending ? 'high' : 'low') : 'head';
  const last = lastValue(isNumber, descending);
  const extreme = sql`SELECT ${new Sql(`${descending ? 'MAX' : 'MIN'}(s.${field})`)} FROM ${byResource(sql`s`, dialect)}
    WHERE s.resource_key = r.key AND s.param = ${code}`;
  const valueIn = ({ stored, resource }: PastState) => {
    const parameter = searchParametersOf(stored.fhir).of(stored.type).get(code);
    if (resource === undefined || parameter === undefined) return undefined;
    const values = indexValuesOf(resource, stored.fhir, [parameter])
      .filter(({ param }) => param === code)
      .flatMap((value): SortValue | [] =>
        field === 'head'
          ? value.text === undefined
            ? []
            : headOf(value.text)
          : (value[field] ?? []),
      )
      .sort((a, b) => (typeof a === 'string' ? compareBytes(a, String(b)) : a - Number(b)));
    return values.at(descending ? -1 : 0) ?? last;
  };
  return {
    descending,
    isNumber,
    column: sql`COALESCE((${extreme}), ${asSortValue(last, { isNumber })})`,
    valueIn,
  };
}

/** The keys for FHIR's `_sort`, such as `-date,name`. */
export function sortKeysOf(
  sort: string | undefined,
  scope: SearchScope,
  dialect: Dialect,
): SortKey[] {
  const rules = (sort ?? '')
    .split(',')
    .map((rule) => rule.trim())
    .filter((rule) => rule !== '');
  if (rules.length > MAX_SORT_RULES)
    throw new BadParameter(`_sort takes ${MAX_SORT_RULES} parameters at most.`);
  return rules.flatMap((rule): SortKey[] => {
    const [descending, code] = [rule.startsWith('-'), rule.replace(/^-/, '')];
    if (code === 'version') return versionKeys(descending);
    if (code === '_id')
      return [{ descending, isNumber: false, column: sql`r.id`, valueIn: () => undefined }];
    if (code !== '_lastUpdated') return [indexedKey(code, descending, scope, dialect)];
    return [
      {
        descending,
        isNumber: false,
        column: sql`r.last_updated`,
        valueIn: ({ stored }) => stored.lastUpdated,
      },
    ];
  });
}
