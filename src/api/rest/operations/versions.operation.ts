import { Injectable } from '@nestjs/common';
import { referenceTo } from '../../../core/artifacts/stored-resource.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { BadParameter } from '../../../fhir/errors.js';
import { FHIR_VERSIONS } from '../../../fhir/release.js';
import { latestOf } from '../../../versioning/status.js';
import { parameters, parts } from '../../shapes/parameters-resource.js';
import { bundle, BundleEntries, pageLinks } from '../bundles.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';
import type { Call } from '../route.js';
import { algorithmHeaders, algorithmMeta } from './algorithm-report.js';

/** Each base serves one FHIR version. */
function fhirVersionsOf({ fhir }: Call): FhirResponse {
  const version = FHIR_VERSIONS[fhir].replace(/\.\d+$/, '');
  return {
    body: parameters([...parts('version', 'Code', version), ...parts('default', 'Code', version)]),
  };
}

const VERSIONS = declareOperation({
  name: 'versions',
  description:
    "Lists a url's versions, newest first whatever their status. The link latest-version is what the bare url resolves to. On the base with no parameters, it is FHIR's own $versions.",
  permission: 'read',
  changesState: false,
  levels: ['system', 'type'],
  parameters: {
    url: { type: 'uri', required: true, documentation: "The artifact's url, without a version." },
    _count: {
      type: 'integer',
      documentation: 'How many to a page. By default, as many as a page may hold.',
    },
    _cursor: { type: 'integer', documentation: 'From a next link.' },
  },
  returns: 'Bundle',
  namesake: fhirVersionsOf,
});

@Injectable()
export class VersionsOperation {
  constructor(
    private readonly lines: VersionLines,
    private readonly entries: BundleEntries,
  ) {}

  @FhirOperation(VERSIONS)
  async run(call: CallTo<typeof VERSIONS>): Promise<FhirResponse> {
    const { caller, fhir, base } = call;
    const { url, _count, _cursor } = call.input;
    const line = await this.lines.get(fhir, url);
    const all = line.versionsFor(caller, call.type || undefined);
    if (all.length === 0 && url.includes('|'))
      throw new BadParameter('$versions takes a url without "|" and a version.');
    const start = all.findIndex(({ key }) => key === _cursor) + 1;
    if (_cursor !== undefined && start === 0)
      throw new BadParameter(
        'The version that this page was to follow is gone. Start again from the first page.',
      );

    const query = new URLSearchParams({
      ...Object.fromEntries(call.query),
      url,
      ...(_count !== undefined && { _count: String(_count) }),
    });
    const wanted = all.slice(
      start,
      start + (query.get('_summary') === 'count' ? 0 : this.entries.pageSize(query, Infinity)),
    );
    const page = wanted.slice(0, this.entries.fitting(wanted));
    const link = pageLinks(
      call,
      query,
      start + page.length < all.length ? page.at(-1)?.key.toString() : undefined,
    );
    const latest = latestOf(all);
    if (latest !== undefined)
      link.push({ relation: 'latest-version', url: `${base}/${referenceTo(latest)}` });

    const entry = (await this.entries.of(call, page)).map((item) => ({
      ...item,
      search: { mode: 'match' },
    }));
    // With nothing to show, even the algorithm would give hidden drafts away.
    if (all.length === 0) return { body: bundle('searchset', [], { total: 0, link }) };
    return {
      body: bundle('searchset', entry, {
        meta: algorithmMeta(caller, line),
        total: all.length,
        link,
      }),
      headers: algorithmHeaders(caller, line),
    };
  }
}
