import { describeResource, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { shareableProfileOf } from '../../../core/validation/validate.js';
import { definitionsOf, readDistilled } from '../../../fhir/definitions.js';
import { objectsIn, ownEntry, type Resource } from '../../../fhir/json.js';
import { perRelease } from '../../../fhir/per-release.js';
import { shortNameOf, type Flaw } from './problems.js';

interface ShareableProfile {
  url: string;
  /** `extension` stands in for the element where a FHIR version lacks it. */
  required: { name: string; extension?: string }[];
}

/** The gate itself asks for these. */
const IDENTITY = new Set(['url', 'version']);

const profilesOf = perRelease(
  (fhir) => readDistilled(fhir, 'crmi-shareable') as Record<string, ShareableProfile>,
);

/** What CRMI's shareable profile requires and a draft lacks, if FHIR has no such profile for its type. */
export function crmiShareableFlaws(draft: StoredResource, resource: Resource): Flaw[] {
  const { fhir, type } = draft;
  const profile = shareableProfileOf(type, fhir) ? undefined : ownEntry(profilesOf(fhir), type);
  if (profile === undefined) return [];
  const { members } = definitionsOf(fhir).structureOf(type);
  const lacking = profile.required
    .filter(
      ({ name }) => !IDENTITY.has(name) && (resource[name] ?? resource[`_${name}`]) === undefined,
    )
    .filter(({ extension }) => !objectsIn(resource.extension).some(({ url }) => url === extension))
    .map(({ name, extension = '' }) =>
      members.has(name) ? name : `${name} (the extension ${extension})`,
    );
  if (lacking.length === 0) return [];
  const lack = `no ${lacking.join(' and no ')}, which CRMI's shareable profile ${profile.url} requires`;
  return [
    {
      rule: 'crmi-shareable',
      text: `${describeResource(draft)} has ${lack}.`,
      cause: `Some have ${lack}`,
      name: shortNameOf(draft),
    },
  ];
}
