import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Includes, isIncludeParameter, parseIncludes } from '../../../core/search/includes.js';
import { Search } from '../../../core/search/search.js';
import { LimitExceeded, NotSupported } from '../../../fhir/errors.js';
import type { Finding } from '../../../fhir/finding.js';
import { operationOutcome } from '../../../fhir/outcome.js';
import { collectAll } from '../../../fhir/text/byte-streams.js';
import { essenceOf } from '../../../fhir/text/media-type.js';
import { MEGABYTE, Settings } from '../../../settings.js';
import { bundle, BundleEntries, pageLinks } from '../bundles.js';
import { ComputedResources } from '../computed-resources.js';
import { preference, type FhirResponse } from '../exchange.js';
import { choiceValue, GENERAL_PARAMETERS, listValue, singleValue } from '../query-string.js';
import { FhirInteraction, type Call } from '../route.js';

const PAGE_SIZE = 50;
const FORM = 'application/x-www-form-urlencoded';
const FORM_LIMIT = {
  maxBytes: MEGABYTE,
  refusal: () => new LimitExceeded('The form of a search', '1 MB'),
};
const RESULT_PARAMETERS = new Set([...GENERAL_PARAMETERS, '_count', '_cursor', '_sort', '_total']);

async function queryOf({ method, query, payload, isEntry }: Call): Promise<URLSearchParams> {
  if (method !== 'POST' || isEntry) return query;
  const bytes = await collectAll(payload.stream(FORM_LIMIT));
  if (bytes.length > 0 && essenceOf(payload.contentType ?? FORM) !== FORM) {
    throw new NotSupported(`The body of a search is a form: ${FORM}.`, 'unsupported-media-type');
  }
  return new URLSearchParams([...query, ...new URLSearchParams(bytes.toString())]);
}

const TOO_MANY_INCLUDED: Finding = {
  severity: 'warning',
  code: 'too-costly',
  message:
    'One match alone has more resources to include than a page holds, so some are left out. Search for them directly.',
};

@Injectable()
export class SearchInteraction {
  constructor(
    private readonly engine: Search,
    private readonly includes: Includes,
    private readonly entries: BundleEntries,
    private readonly settings: Settings,
    private readonly computed: ComputedResources,
  ) {}

  @FhirInteraction({
    forms: [
      'GET TYPE',
      'POST TYPE/_search',
      'GET TYPE/_search',
      'GET ',
      'POST _search',
      'GET _search',
    ],
    permission: 'read',
    summary:
      "Searches by HL7's search parameters. The CapabilityStatement lists those of each type.",
    interactions: ['search-type', 'search-system'],
  })
  async search(posted: Call): Promise<FhirResponse> {
    const call = { ...posted, query: await queryOf(posted) };
    const { caller, fhir, type, query } = call;
    const computed = await this.computed.of(type)?.search?.(call);
    if (computed !== undefined) return computed;
    const shapesAnswer = (name: string) =>
      RESULT_PARAMETERS.has(name) || isIncludeParameter(name) || (name === '_type' && type === '');
    const listedTypes = listValue(query, '_type');
    const compiled = this.engine.compile(caller, {
      releases: [fhir],
      types: type === '' ? (listedTypes.length > 0 ? listedTypes : undefined) : [type],
      criteria: [...query].filter(([name]) => !shapesAnswer(name)),
      strict: preference(call, 'handling') === 'strict',
    });
    const rules = parseIncludes(
      fhir,
      [...query].filter(([name]) => isIncludeParameter(name)),
    );
    const count = query.get('_summary') === 'count' ? 0 : this.entries.pageSize(query, PAGE_SIZE);
    const wantsTotal =
      choiceValue(query, '_total', ['none', 'estimate', 'accurate']) !== 'none' || count === 0;
    const cursor = singleValue(query, '_cursor');
    const page = await this.engine.page(compiled, {
      count,
      sort: listValue(query, '_sort').join(),
      cursor,
    });

    // A page gives up matches until they fit it together with all that they include.
    const found = page.matches.map(({ stored }) => stored);
    let matches = found.slice(0, this.entries.fitting(found));
    let included: StoredResource[] = [];
    const fitting = () =>
      Math.min(this.settings.maxPageSize, this.entries.fitting([...matches, ...included])) -
      matches.length;
    while (rules.length > 0) {
      included = await this.includes.of(caller, fhir, matches, rules, this.settings.maxPageSize);
      if (matches.length <= 1 || fitting() === included.length) break;
      matches = matches.slice(0, matches.length >> 1);
    }
    const findings = [
      ...compiled.ignored,
      ...(fitting() < included.length ? [TOO_MANY_INCLUDED] : []),
    ];
    const listed = await this.entries.of(call, [...matches, ...included.slice(0, fitting())]);
    const entry = listed.map((item, index) => ({
      ...item,
      search: { mode: index < matches.length ? 'match' : 'include' },
    }));
    const outcome = {
      fullUrl: `urn:uuid:${randomUUID()}`,
      resource: operationOutcome(findings),
      search: { mode: 'outcome' },
    };

    const isWhole = cursor === undefined && !page.hasMore;
    const total = wantsTotal
      ? isWhole
        ? found.length
        : await this.engine.count(compiled)
      : undefined;
    const next =
      page.hasMore || matches.length < found.length
        ? page.matches[matches.length - 1]?.cursor
        : undefined;
    const applied = new URLSearchParams([
      ...compiled.applied,
      ...[...query].filter(([name]) => shapesAnswer(name)),
    ] as [string, string][]);
    return {
      body: bundle('searchset', findings.length > 0 ? [...entry, outcome] : entry, {
        total,
        link: pageLinks(call, applied, next),
      }),
    };
  }
}
