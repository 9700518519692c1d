import { Injectable } from '@nestjs/common';
import { ArtifactFinder } from '../../../core/artifacts/artifact-finder.js';
import {
  CanonicalResolver,
  namesRelease,
  type Resolution,
} from '../../../core/artifacts/canonical-resolver.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { canonicalOf } from '../../../core/binding/dependency.js';
import { isPinned, Manifests, type Pinning } from '../../../core/binding/manifests/manifests.js';
import { SourceReferences } from '../../../core/binding/source-references.js';
import { BadParameter, NotFound, Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { parseCanonical, splitFragment } from '../../../versioning/canonical.js';
import { bundle, BundleEntries } from '../bundles.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';
import { ResourcePresenter, subsetted } from '../resource-presenter.js';
import type { Call } from '../route.js';
import { algorithmHeaders, algorithmMeta } from './algorithm-report.js';
import { PINNING_PARAMETERS, pinningIn } from './pinning.js';
import { answerParameter } from './standard-answer.js';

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
    sourceCanonical: {
      type: 'canonical',
      documentation:
        'The artifact that holds the reference. Its lock, package and pins then decide.',
    },
    sourceReference: { type: 'string', documentation: 'The same, as TYPE/ID.' },
    answer: answerParameter('duplicateBehavior is error by default.'),
    ...PINNING_PARAMETERS,
    _comments: COMMENTS_PARAMETER,
  },
  returns: 'Resource',
});

type ResolveCall = CallTo<typeof RESOLVE>;

@Injectable()
export class ResolveOperation {
  constructor(
    private readonly resolver: CanonicalResolver,
    private readonly presenter: ResourcePresenter,
    private readonly entries: BundleEntries,
    private readonly manifests: Manifests,
    private readonly finder: ArtifactFinder,
    private readonly references: SourceReferences,
    private readonly lines: VersionLines,
  ) {}

  @FhirOperation(RESOLVE)
  async run(call: ResolveCall): Promise<FhirResponse> {
    const { caller, fhir } = call;
    const { resourceType, answer } = call.input;
    const { duplicateBehavior = answer === 'standard' ? 'error' : 'most-recent' } = call.input;
    const pinning = pinningIn(call.input);
    const type = call.type || resourceType;
    if ((resourceType ?? type) !== type)
      throw new BadParameter(`The resourceType differs from ${call.type} in the path.`);
    const source = await this.sourceOf(call);
    const meant = source && (await this.meaningIn(call, source, pinning, type));
    const canonical = meant
      ? canonicalOf(meant.artifact)
      : await this.manifests.pin(caller, fhir, call.input.canonical, pinning);
    const resolution = meant ?? (await this.resolver.resolve(caller, fhir, canonical, type));
    const single = async () => {
      const response = await resolved(call, resolution, this.presenter);
      // What a draft means also changes with its change set, which is no write of an artifact.
      if (source) return { ...response, isLookup: false };
      const isExactRelease =
        response.isLookup && !isPinned(pinning) && namesRelease(canonical, resolution.artifact);
      return { ...response, isExactRelease };
    };
    if (duplicateBehavior === 'most-recent' || resolution.contained) return single();

    const { line, artifact } = resolution;
    const candidates = meant
      ? [artifact]
      : line.candidatesFor(caller, parseCanonical(canonical).version, type);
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
    if (candidates.length <= 1) return single();
    const versions = candidates.slice(0, 50).map(({ version }) => version || '(no version)');
    throw new Refusal('invalid', {
      code: 'multiple-matches',
      message: `${candidates.length} versions match: ${versions.join(', ')}.`,
    });
  }

  private async sourceOf({ caller, fhir, input }: ResolveCall) {
    const sources: StoredResource[] = [];
    for (const name of [input.sourceReference, input.sourceCanonical])
      if (name !== undefined) sources.push(await this.finder.byName(caller, fhir, name));
    if (new Set(sources.map(({ key }) => key)).size <= 1) return sources[0];
    throw new BadParameter('sourceCanonical and sourceReference name different resources.');
  }

  private async meaningIn(
    { caller, fhir, input: { canonical } }: ResolveCall,
    source: StoredResource,
    pinning: Pinning,
    type: string | undefined,
  ): Promise<Resolution | undefined> {
    const scope = await this.manifests.scopeFor(caller, fhir, pinning);
    const isLocal = canonical.startsWith('#');
    const artifact = isLocal
      ? source
      : await this.references.meaningOf(caller, { source, scope }, canonical);
    if (artifact === undefined) return undefined;
    const whole = { artifact, line: await this.lines.get(fhir, artifact.url ?? '') };
    const fragment = isLocal ? canonical.slice(1) : splitFragment(canonical)?.fragment;
    if (fragment && (isLocal || !artifact.url?.includes('#')))
      return this.resolver.resolveContained(whole, fragment, type);
    if ((type ?? artifact.type) === artifact.type) return whole;
    throw new NotFound(`${quoted(canonical)} means a ${artifact.type} there, not a ${type ?? ''}.`);
  }
}
