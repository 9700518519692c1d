// What a release writes into a resource beside its status, and what a new draft takes out again.
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import type { Dependency } from '../../core/binding/dependency.js';
import { nameOfExtension } from '../../core/binding/graph/extensions.js';
import { relatedArtifactsOf } from '../../core/binding/manifests/pins.js';
import { definitionsOf } from '../../fhir/definitions.js';
import {
  asObject,
  asString,
  listOrNothing,
  objectsIn,
  type JsonObject,
  type Resource,
} from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import { withoutReviewDates } from './review-dates.js';

const RELATED_ARTIFACT = 'http://hl7.org/fhir/StructureDefinition/artifact-relatedArtifact';
const RELEASE_LABEL = 'http://hl7.org/fhir/StructureDefinition/artifact-releaseLabel';
const REFERENCE_SOURCE = 'http://hl7.org/fhir/uv/crmi/StructureDefinition/crmi-referenceSource';
const RECORDED = 'recorded-at-release-';

const withExtensions = (resource: Resource, extensions: JsonObject[]): Resource => ({
  ...resource,
  extension: listOrNothing(extensions),
});

/** Lists the version that each dependency, at any depth, resolved to, unless the resource lists it already. */
export function withResolvedVersions(
  resource: Resource,
  fhir: FhirRelease,
  needed: readonly Dependency[],
  canonicalOf: (artifact: StoredResource) => string | undefined,
): Resource {
  const stated = relatedArtifactsOf(resource).filter(
    ({ type }) => type === 'depends-on' || type === 'composed-of',
  );
  const listed = new Set([
    `${asString(resource.url) ?? ''}|${asString(resource.version) ?? ''}`,
    ...stated.map((related) => related.resource),
  ]);
  const recorded: JsonObject[] = [];
  for (const { artifact, source, path } of needed) {
    const canonical = artifact && canonicalOf(artifact);
    if (canonical === undefined || listed.has(canonical)) continue;
    listed.add(canonical);
    const where = [
      {
        url: 'artifact',
        valueCanonical: canonicalOf(source) ?? source.url ?? `${source.type}/${source.id}`,
      },
      { url: 'path', valueString: path },
    ];
    const id = RECORDED + String(recorded.length + 1);
    recorded.push({
      id,
      type: 'depends-on',
      resource: canonical,
      _resource: { extension: [{ url: REFERENCE_SOURCE, extension: where }] },
    });
  }
  if (recorded.length === 0) return resource;
  if (
    definitionsOf(fhir).structureOf(resource.resourceType).members.get('relatedArtifact')?.type ===
    'RelatedArtifact'
  ) {
    return { ...resource, relatedArtifact: [...objectsIn(resource.relatedArtifact), ...recorded] };
  }
  return withExtensions(resource, [
    ...objectsIn(resource.extension),
    ...recorded.map((valueRelatedArtifact) => ({ url: RELATED_ARTIFACT, valueRelatedArtifact })),
  ]);
}

export const withReleaseLabel = (resource: Resource, label: string | undefined): Resource =>
  label === undefined
    ? resource
    : withExtensions(resource, [
        ...objectsIn(resource.extension).filter(({ url }) => url !== RELEASE_LABEL),
        { url: RELEASE_LABEL, valueString: label },
      ]);

/** The next release resolves its dependencies afresh, and has its own label and dates. */
export function withoutReleaseRecord(released: Resource): Resource {
  const resource = withoutReviewDates(released);
  const isRecorded = (related: JsonObject | undefined) =>
    asString(related?.id)?.startsWith(RECORDED) === true;
  const extensions = objectsIn(resource.extension).filter(
    ({ url, valueRelatedArtifact }) =>
      url !== RELEASE_LABEL && !isRecorded(asObject(valueRelatedArtifact)),
  );
  const relatedArtifact = listOrNothing(
    objectsIn(resource.relatedArtifact).filter((related) => !isRecorded(related)),
  );
  return withExtensions({ ...resource, relatedArtifact }, extensions);
}

const OF_ACTIVE_ONLY = /^(artifact|resource)-(approvalDate|effectivePeriod|releaseDescription)$/;

/**
 * What CRMI has a new draft do without. One that only follows a dependency to its next version is
 * for the same time as before.
 */
export function asNewDraft(released: Resource, keepsPeriod: boolean): Resource {
  const { approvalDate, _approvalDate, ...draft } = withoutReleaseRecord(released);
  const stays = (name: string) =>
    !OF_ACTIVE_ONLY.test(name) || (keepsPeriod && name.endsWith('effectivePeriod'));
  return withExtensions(
    { ...draft, effectivePeriod: keepsPeriod ? draft.effectivePeriod : undefined },
    objectsIn(draft.extension).filter((it) => stays(nameOfExtension(it))),
  );
}
