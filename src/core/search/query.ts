import { definitionsOf } from '../../fhir/definitions.js';
import { BadParameter, LimitExceeded, NotSupported } from '../../fhir/errors.js';
import { quoted, type Finding } from '../../fhir/finding.js';
import type { FhirRelease } from '../../fhir/release.js';
import { visibilityCondition, type Caller } from '../access/permissions.js';
import { allOf, listOf, Sql, sql, type Dialect } from '../storage/sql.js';
import { parseParameterName, type ChainLink, type ParameterName } from './chains.js';
import {
  criterionFor,
  type BoundsCriterion,
  type Criterion,
  type WordsCriterion,
} from './criteria.js';
import { SearchScope } from './search-scope.js';
import { splitUnescaped } from './value-conditions.js';

const MAX_PARAMETERS = 50;
const MAX_VALUES = 1000;
const MAX_LINKS_IN_ALL = 20;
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

/** The first link of a chain, and the search for what it must lead to. */
export interface ChainCriterion extends ChainLink {
  kind: 'chain';
  beyond: Query;
}

/** SQL alone cannot decide it: it takes resolving canonicals, ordering versions or splitting words. */
export type DeferredCriterion = ChainCriterion | BoundsCriterion | WordsCriterion;

export interface Query {
  /** Matches that meet it come before the others, whatever the sort. */
  first?: Sql | undefined;
  caller: Caller;
  scope: SearchScope;
  /** On the table `resource` under the alias `r`. A match also meets all that is deferred. */
  condition: Sql;
  deferred: DeferredCriterion[];
}

export interface CompiledSearch extends Query {
  applied: Pair[];
  ignored: Finding[];
}

/** Of several conditions only the narrowest is looked up; the others are tried on what it finds. */
function queryOf(
  caller: Caller,
  scope: SearchScope,
  all: readonly (Criterion | DeferredCriterion)[],
  dialect: Dialect,
): Query {
  const deferred = all.filter((criterion) => 'kind' in criterion);
  const criteria = all.filter((criterion) => 'condition' in criterion);
  // What is deferred becomes a list of keys, which is the best start of all.
  const [start] = (deferred.length > 0 ? [] : criteria)
    .filter(({ lookup }) => lookup)
    .sort((a, b) => (b.lookup?.selectivity ?? 0) - (a.lookup?.selectivity ?? 0) || 0);
  // A "+" keeps SQLite from starting at the index of types instead.
  const startsFromKeys = deferred.length > 0 || Number.isFinite(start?.lookup?.selectivity);
  const plus = new Sql(dialect === 'sqlite' && startsFromKeys ? '+' : '');
  const condition = allOf([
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
  if (condition.parameters.length > MAX_SQL_PARAMETERS)
    throw new LimitExceeded('The search', `${MAX_SQL_PARAMETERS} comparisons`);
  return { caller, scope, condition, deferred };
}

/** What a link leads to. Nothing, if no type has its parameter. */
function scopeBeyond(
  from: SearchScope,
  { reverse, code, type }: ChainLink,
): SearchScope | undefined {
  const { releases } = from;
  const named = type === undefined ? undefined : new SearchScope(releases, [type], false);
  const meanings = ((reverse && named) || from).meaningsOf(code);
  if (meanings.length === 0) return undefined;
  const targets = meanings.find(({ parameter }) => parameter.type === 'reference')?.targets;
  if (targets === undefined)
    throw new BadParameter(`${quoted(code)} is no reference parameter, so no chain can follow it.`);
  // Some of HL7's parameters name no targets.
  if (reverse || targets.size === 0) return named ?? new SearchScope(releases, undefined, false);
  if (type !== undefined && !targets.has(type))
    throw new BadParameter(`${code} refers to no ${type}, only to: ${[...targets].join(', ')}.`);
  const types = [...targets].filter((target) =>
    releases.some((fhir) => definitionsOf(fhir).isResourceType(target)),
  );
  return named ?? new SearchScope(releases, types, false);
}

/** Nothing, if a parameter in the name is unknown. */
function criterionAlong(
  { links: [link, ...links], ...last }: ParameterName,
  values: string[],
  { caller, scope }: Pick<Query, 'caller' | 'scope'>,
  dialect: Dialect,
): Criterion | DeferredCriterion | undefined {
  if (link === undefined) return criterionFor({ ...last, values }, scope, dialect);
  const next = scopeBeyond(scope, link);
  const rest = next && criterionAlong({ links, ...last }, values, { caller, scope: next }, dialect);
  return next && rest && { kind: 'chain', ...link, beyond: queryOf(caller, next, [rest], dialect) };
}

export function compileQuery(
  caller: Caller,
  request: SearchRequest,
  dialect: Dialect,
): CompiledSearch {
  const scope = new SearchScope(
    request.releases,
    request.types && [...new Set(request.types)],
    request.artifactsOnly ?? false,
  );
  if (request.criteria.length > MAX_PARAMETERS)
    throw new LimitExceeded('The search', `${MAX_PARAMETERS} parameters`);
  const criteria: (Criterion | DeferredCriterion)[] = [];
  const [applied, ignored]: [Pair[], Finding[]] = [[], []];
  let [valueCount, linkCount] = [0, 0];
  for (const [name, value] of request.criteria) {
    if (value.includes('\0')) throw new BadParameter(`The value of ${quoted(name)} holds a NUL.`);
    const parsed = parseParameterName(name);
    if ((linkCount += parsed.links.length) > MAX_LINKS_IN_ALL)
      throw new LimitExceeded('The search', `${MAX_LINKS_IN_ALL} links in its chains`);
    const values = splitUnescaped(value, ',').filter((part) => part !== '');
    if ((valueCount += values.length) > MAX_VALUES)
      throw new LimitExceeded('The search', `${MAX_VALUES} values`);

    const criterion =
      values.length === 0 ? undefined : criterionAlong(parsed, values, { caller, scope }, dialect);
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
  return { ...queryOf(caller, scope, criteria, dialect), applied, ignored };
}
