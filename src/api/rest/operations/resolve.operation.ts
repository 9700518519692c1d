import { Injectable } from '@nestjs/common';
import { CanonicalResolver, type Resolution } from '../../../core/artifacts/canonical-resolver.js';
import { Manifests } from '../../../core/binding/manifests/manifests.js';
import { BadParameter, Refusal } from '../../../fhir/errors.js';
import { parseCanonical } from '../../../versioning/canonical.js';
import { bundle, BundleEntries } from '../bundles.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';
import { ResourcePresenter, subsetted } from '../resource-presenter.js';
import type { Call } from '../route.js';
import { algorithmHeaders, algorithmMeta } from './algorithm-report.js';
import { PINNING_PARAMETERS, pinningIn } from './pinning.js';

export const COMMENTS_PARAMETER = {
  type: 'boolean',
  documentation: "In the query: add the artifact's comments as extensions.",
} as const;

export async function resolved(
  call: Call,
  { artifact, line, contained }: Resolution,
  presenter: ResourcePresenter,
): Promise<FhirResponse> {
  const body =
    contained === undefined ? await presenter.bodyOf(call, artifact) : subsetted(call, contained);
  const headers = algorithmHeaders(call.caller, line);
  return { body, revision: artifact, headers, isLookup: !call.query.has('_comments') };
}

const RESOLVE = declareOperation({
  name: 'resolve',
  description:
    'Gives the artifact that a canonical means: that exact version, the latest in a range, or the latest of all.',
  permission: 'read',
  changesState: false,
  levels: ['system', 'type'],
  parameters: {
    canonical: {
      type: 'canonical',
      required: true,
      documentation: 'URL, URL|VERSION or URL|RANGE, each with or without #fragment.',
    },
    resourceType: { type: 'code', documentation: 'Look only among artifacts of this type.' },
    duplicateBehavior: {
      type: 'code',
      choices: ['most-recent', 'error', 'all'],
      documentation:
        'If several versions match: give the latest (the default), refuse, or give a searchset of them.',
    },
    ...PINNING_PARAMETERS,
    _comments: COMMENTS_PARAMETER,
  },
  returns: 'Resource',
});

@Injectable()
export class ResolveOperation {
  constructor(
    private readonly resolver: CanonicalResolver,
    private readonly presenter: ResourcePresenter,
    private readonly entries: BundleEntries,
    private readonly manifests: Manifests,
  ) {}

  @FhirOperation(RESOLVE)
  async run(call: CallTo<typeof RESOLVE>): Promise<FhirResponse> {
    const { caller, fhir } = call;
    const { resourceType, duplicateBehavior = 'most-recent' } = call.input;
    const canonical = await this.manifests.pin(
      caller,
      fhir,
      call.input.canonical,
      pinningIn(call.input),
    );
    const type = call.type || resourceType;
    if ((resourceType ?? type) !== type)
      throw new BadParameter(`The resourceType differs from ${call.type} in the path.`);
    const resolution = await this.resolver.resolve(caller, fhir, canonical, type);
    if (duplicateBehavior === 'most-recent' || resolution.contained)
      return resolved(call, resolution, this.presenter);

    const { line, artifact } = resolution;
    const candidates = line.candidatesFor(caller, parseCanonical(canonical).version, type);
    if (duplicateBehavior === 'all') {
      const all = candidates.length > 0 ? candidates : [artifact];
      const listed = await this.entries.of(
        call,
        this.entries.wholePage(all, 'Page through $versions instead.'),
      );
      const entry = listed.map((item) => ({ ...item, search: { mode: 'match' } }));
      return {
        body: bundle('searchset', entry, { meta: algorithmMeta(caller, line), total: all.length }),
        headers: algorithmHeaders(caller, line),
      };
    }
    if (candidates.length <= 1) return resolved(call, resolution, this.presenter);
    const versions = candidates.slice(0, 50).map(({ version }) => version || '(no version)');
    throw new Refusal('invalid', {
      code: 'multiple-matches',
      message: `${candidates.length} versions match: ${versions.join(', ')}.`,
    });
  }
}
