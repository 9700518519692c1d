import { BadParameter, LimitExceeded, NotSupported } from '../../fhir/errors.js';
import { quoted, type Finding } from '../../fhir/finding.js';
import type { FhirRelease } from '../../fhir/release.js';
import { visibilityCondition, type Caller } from '../access/permissions.js';
import { allOf, listOf, Sql, sql, type Dialect } from '../storage/sql.js';
import { criterionFor, type Criterion } from './criteria.js';
import { SearchScope } from './search-scope.js';
import { splitUnescaped } from './value-conditions.js';

const MAX_PARAMETERS = 50;
const MAX_VALUES = 1000;
// SQLite takes 32,766, and sorting needs some.
const MAX_SQL_PARAMETERS = 20_000;

export type Pair = readonly [name: string, value: string];

export interface SearchRequest {
  releases: readonly FhirRelease[];
  types?: readonly string[] | undefined;
  artifactsOnly?: boolean;
  /** FHIR's search parameters, without those that only shape the answer. */
  criteria: readonly Pair[];
  /** Refuse a parameter that is unknown or empty, instead of leaving it out. */
  strict: boolean;
}

export interface Query {
  scope: SearchScope;
  /** On the table `resource` under the alias `r`. */
  condition: Sql;
  applied: Pair[];
  ignored: Finding[];
}

/** Of several conditions only the narrowest is looked up; the others are tried on what it finds. */
function conditionOf(
  caller: Caller,
  scope: SearchScope,
  criteria: readonly Criterion[],
  dialect: Dialect,
): Sql {
  const [start] = criteria
    .filter(({ lookup }) => lookup)
    .sort((a, b) => (b.lookup?.selectivity ?? 0) - (a.lookup?.selectivity ?? 0) || 0);
  // A "+" keeps SQLite from starting at the index of types instead.
  const plus = new Sql(
    dialect === 'sqlite' && Number.isFinite(start?.lookup?.selectivity) ? '+' : '',
  );
  return allOf([
    sql`${plus}r.fhir IN (${listOf(scope.releases)}) AND NOT r.deleted`,
    new Sql(visibilityCondition(caller, 'r.status')),
    ...(scope.types === undefined
      ? []
      : [scope.types.length === 0 ? sql`FALSE` : sql`${plus}r.type IN (${listOf(scope.types)})`]),
    ...(scope.artifactsOnly ? [sql`r.status IS NOT NULL`] : []),
    ...criteria.map(
      (criterion) => (criterion === start ? (criterion.lookup ?? criterion) : criterion).condition,
    ),
  ]);
}

export function compileQuery(caller: Caller, request: SearchRequest, dialect: Dialect): Query {
  const scope = new SearchScope(
    request.releases,
    request.types && [...new Set(request.types)],
    request.artifactsOnly ?? false,
  );
  if (request.criteria.length > MAX_PARAMETERS)
    throw new LimitExceeded('The search', `${MAX_PARAMETERS} parameters`);
  const [criteria, applied, ignored]: [Criterion[], Pair[], Finding[]] = [[], [], []];
  let valueCount = 0;
  for (const [name, value] of request.criteria) {
    if (value.includes('\0')) throw new BadParameter(`The value of ${quoted(name)} holds a NUL.`);
    const [, code = '', modifier] = /^([^:]*)(?::(.*))?$/s.exec(name) ?? [];
    const values = splitUnescaped(value, ',').filter((part) => part !== '');
    if ((valueCount += values.length) > MAX_VALUES)
      throw new LimitExceeded('The search', `${MAX_VALUES} values`);

    const isChain = name.includes('.');
    const criterion =
      values.length === 0 || isChain
        ? undefined
        : criterionFor({ code, modifier, values }, scope, dialect);
    if (criterion !== undefined) {
      criteria.push(criterion);
      applied.push([name, value]);
      continue;
    }
    const types = scope.types?.length === 1 ? ` for ${scope.types.join()}` : '';
    const fault = `The search parameter ${quoted(name)} ${values.length === 0 ? 'has no value' : `is unknown${types}`}`;
    if (request.strict) throw new NotSupported(`${fault}.`);
    ignored.push({
      severity: 'warning',
      code: 'not-supported',
      message: `${fault}, and was ignored.`,
    });
  }
  const condition = conditionOf(caller, scope, criteria, dialect);
  if (condition.parameters.length > MAX_SQL_PARAMETERS)
    throw new LimitExceeded('The search', `${MAX_SQL_PARAMETERS} comparisons`);
  return { scope, condition, applied, ignored };
}
