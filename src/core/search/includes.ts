import { Injectable } from '@nestjs/common';
import { definitionsOf } from '../../fhir/definitions.js';
import { BadParameter } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import type { FhirRelease } from '../../fhir/release.js';
import { maySee, visibilityCondition, type Caller } from '../access/permissions.js';
import { ResourceRepository } from '../artifacts/resource.repository.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { Sql, sql } from '../storage/sql.js';
import { Links } from './links.js';
import { searchParametersOf } from './parameters.js';
import type { Pair } from './query.js';
import { SearchRepository, type Link } from './search.repository.js';

const MAX_RULES = 20;

export interface IncludeRule {
  reverse: boolean;
  /** Also applies to what was itself included. */
  iterate: boolean;
  /** The type that holds the references; any, for `_include=*`. */
  source: string | undefined;
  /** All of the type's reference parameters, if left out. */
  code: string | undefined;
  target: string | undefined;
}

export const isIncludeParameter = (name: string): boolean =>
  /^_(rev)?include(:iterate|:recurse)?$/.test(name);

export const referenceCodesOf = (fhir: FhirRelease, type: string): string[] =>
  [...searchParametersOf(fhir).of(type).values()]
    .filter((parameter) => parameter.type === 'reference')
    .map(({ code }) => code);

export function parseIncludes(fhir: FhirRelease, pairs: readonly Pair[]): IncludeRule[] {
  if (pairs.length > MAX_RULES)
    throw new BadParameter(`A search takes ${MAX_RULES} _include and _revinclude at most.`);
  return pairs.map(([name, value]) => {
    const mode = { reverse: name.startsWith('_rev'), iterate: name.includes(':') };
    if (value === '*' && !mode.reverse)
      return { ...mode, source: undefined, code: undefined, target: undefined };
    const [source = '', code = '', target, ...rest] = value.split(':');
    const definitions = definitionsOf(fhir);
    if (
      rest.length > 0 ||
      !definitions.isResourceType(source) ||
      !definitions.isResourceType(target ?? source)
    ) {
      throw new BadParameter(
        `${name}: write ${quoted(value)} as TYPE:PARAMETER or TYPE:PARAMETER:TARGET-TYPE.`,
      );
    }
    const codes = referenceCodesOf(fhir, source);
    if (code !== '*' && !codes.includes(code)) {
      throw new BadParameter(
        `${name}: ${source} has no reference parameter ${quoted(code)}. It has: ${codes.join(', ') || 'none'}.`,
      );
    }
    return { ...mode, source, code: code === '*' ? undefined : code, target };
  });
}

/** `_include` and `_revinclude`. */
@Injectable()
export class Includes {
  constructor(
    private readonly repository: SearchRepository,
    private readonly resources: ResourceRepository,
    private readonly links: Links,
  ) {}

  /** Each resource once, and none that is a match. It stops as soon as there are more than `limit`. */
  async of(
    caller: Caller,
    fhir: FhirRelease,
    matches: readonly StoredResource[],
    rules: readonly IncludeRule[],
    limit: number,
  ): Promise<StoredResource[]> {
    const seen = new Map(matches.map((match) => [match.key, match]));
    for (
      let [from, active] = [matches, rules];
      from.length > 0 && seen.size <= matches.length + limit;
      active = rules.filter(({ iterate }) => iterate)
    ) {
      const before = seen.size;
      for (const rule of active) {
        const found = await (rule.reverse
          ? this.referrers(caller, fhir, from, rule)
          : this.referred(caller, fhir, from, rule));
        for (const stored of found) if (!seen.has(stored.key)) seen.set(stored.key, stored);
      }
      from = [...seen.values()].slice(before);
    }
    return [...seen.values()].slice(matches.length);
  }

  private async referred(
    caller: Caller,
    fhir: FhirRelease,
    from: readonly StoredResource[],
    rule: IncludeRule,
  ): Promise<StoredResource[]> {
    const links: Link[][] = [];
    for (const type of rule.source === undefined
      ? new Set(from.map((stored) => stored.type))
      : [rule.source]) {
      const keys = from.filter((stored) => stored.type === type).map(({ key }) => key);
      links.push(
        await this.repository.linksFrom(
          keys,
          rule.code === undefined ? referenceCodesOf(fhir, type) : [rule.code],
        ),
      );
    }
    const targets = await this.links.follow(caller, fhir, links.flat());
    return targets.flatMap((target) =>
      target !== undefined && (rule.target ?? target.type) === target.type ? target : [],
    );
  }

  private async referrers(
    caller: Caller,
    fhir: FhirRelease,
    all: readonly StoredResource[],
    rule: IncludeRule,
  ): Promise<StoredResource[]> {
    const to = all.filter(({ type }) => (rule.target ?? type) === type);
    const source = rule.source ?? '';
    const links = await this.links.into(
      caller,
      fhir,
      to,
      rule.code === undefined ? referenceCodesOf(fhir, source) : [rule.code],
      sql`r.type = ${source} AND ${new Sql(visibilityCondition(caller, 'r.status'))}`,
    );
    const referrers = await this.resources.byKeys([...new Set(links.map(({ from }) => from))]);
    return referrers
      .filter((stored) => !stored.deleted && maySee(caller, stored))
      .sort((a, b) => a.key - b.key);
  }
}
