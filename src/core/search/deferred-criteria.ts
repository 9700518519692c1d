import { Injectable } from '@nestjs/common';
import { LimitExceeded } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { groupedBy } from '../../fhir/grouping.js';
import { Settings } from '../../settings.js';
import { VersionLines } from '../artifacts/version-lines.js';
import { Database } from '../storage/database.js';
import { allOf, anyOf, sql, type Sql } from '../storage/sql.js';
import { byResource, type BoundsCriterion, type WordsCriterion } from './criteria.js';
import { keysWithWords } from './index/full-text.js';
import { textEquals, textStartsWith } from './index/index-text.js';
import { wordsAndHumpsOf } from './index/words.js';
import { Links } from './links.js';
import type { ChainCriterion, DeferredCriterion, Query } from './query.js';
import { hasKeyIn, MAX_STEP_ROWS, SearchRepository } from './search.repository.js';
import { isWithinBound } from './version-bounds.js';

function withinLimit<Row>(rows: Row[], { code }: DeferredCriterion): Row[] {
  if (rows.length <= MAX_STEP_ROWS) return rows;
  throw new LimitExceeded(
    `What the search by ${quoted(code)} has to read`,
    `${MAX_STEP_ROWS} matches`,
  );
}

/** Works out the criteria that SQL alone cannot decide, each as the keys of what meets it. */
@Injectable()
export class DeferredCriteria {
  constructor(
    private readonly database: Database,
    private readonly repository: SearchRepository,
    private readonly links: Links,
    private readonly lines: VersionLines,
    private readonly settings: Settings,
  ) {}

  /** The query's whole condition. */
  async conditionOf(query: Query): Promise<Sql> {
    const conditions = [query.condition];
    for (const criterion of query.deferred) {
      await this.database.openTransaction?.settle();
      conditions.push(await this.decide(criterion, query));
    }
    return allOf(conditions);
  }

  private async decide(criterion: DeferredCriterion, query: Query): Promise<Sql> {
    if (criterion.kind === 'words') return hasKeyIn(await this.withWords(criterion, query));
    if (criterion.kind === 'chain') {
      const keys = criterion.reverse ? this.referred(criterion) : this.referring(criterion, query);
      return hasKeyIn(await keys);
    }
    const within = hasKeyIn(await this.withinBounds(criterion, query));
    return criterion.otherwise ? anyOf([within, criterion.otherwise]) : within;
  }

  private async referring(chain: ChainCriterion, { caller, condition }: Query): Promise<number[]> {
    const found = await this.repository.namesOf(await this.conditionOf(chain.beyond));
    const keys: number[][] = [];
    for (const [fhir, targets] of groupedBy(withinLimit(found, chain), ({ fhir }) => fhir)) {
      const links = await this.links.into(caller, fhir, targets, [chain.code], condition);
      keys.push(links.map(({ from }) => from));
    }
    return keys.flat();
  }

  private async referred(chain: ChainCriterion): Promise<number[]> {
    const { beyond, code } = chain;
    const found = await this.repository.targetsOf(code, await this.conditionOf(beyond));
    const keys: number[][] = [];
    for (const [fhir, links] of groupedBy(withinLimit(found, chain), ({ fhir }) => fhir)) {
      const reached = await this.links.follow(beyond.caller, fhir, links);
      keys.push(reached.flatMap((stored) => stored?.key ?? []));
    }
    return keys.flat();
  }

  private async withinBounds(criterion: BoundsCriterion, query: Query): Promise<number[]> {
    const budget = this.settings.fhirPathBudget();
    const keys: number[][] = [];
    for (const bound of criterion.bounds) {
      const { url } = bound;
      const v = sql`v`;
      const isOfUrl = anyOf([textEquals(v, url), textStartsWith(v, `${url}|`)]);
      const rows = await this.repository.valuesWhere(
        sql`search_value v`,
        sql`v.param = ${criterion.code} AND ${textStartsWith(v, url)} AND ${isOfUrl}`,
        query.condition,
      );
      for (const [fhir, ofRelease] of groupedBy(withinLimit(rows, criterion), ({ fhir }) => fhir)) {
        const line = await this.lines.get(fhir, url);
        // The algorithm of hidden drafts would give them away.
        const known = line.versionsFor(query.caller).length > 0 ? line.algorithm : undefined;
        const byVersion = groupedBy(
          ofRelease,
          ({ text, system, version }) =>
            text.slice(url.length + 1) || (criterion.code === 'url' ? version : system),
        );
        for (const [version, same] of byVersion) {
          if (version && (await isWithinBound(bound, version, { fhir, known, budget })))
            keys.push(same.map(({ key }) => key));
        }
      }
    }
    return keys.flat();
  }

  /** The full-text index finds the resources that have the words anywhere. */
  private async withWords(criterion: WordsCriterion, { condition }: Query): Promise<number[]> {
    const { dialect } = this.database;
    const keys: number[][] = [];
    for (const words of criterion.alternatives) {
      const rows = await this.repository.valuesWhere(
        byResource(sql`v`, dialect),
        sql`v.resource_key IN (${keysWithWords(dialect, words, false)}) AND v.param = ${criterion.code}`,
        condition,
      );
      const matches = [...groupedBy(withinLimit(rows, criterion), ({ key }) => key)].filter(
        ([, values]) => {
          const held = wordsAndHumpsOf(values.map(({ exact }) => exact).join(' '));
          return words.every((word) => held.some((it) => it.startsWith(word)));
        },
      );
      keys.push(matches.map(([key]) => key));
    }
    return keys.flat();
  }
}
