import { Injectable } from '@nestjs/common';
import { NotFound } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { isResource, objectsIn, type Resource } from '../../fhir/json.js';
import { labelOf, type FhirRelease } from '../../fhir/release.js';
import {
  formatCanonical,
  parseCanonical,
  readingsWithBarInUrl,
  splitFragment,
} from '../../versioning/canonical.js';
import { isReleased } from '../../versioning/status.js';
import { demand, type Caller } from '../access/permissions.js';
import { Deleted } from './errors.js';
import { ResourceBodies } from './resource-bodies.js';
import { describeResource, type StoredResource } from './stored-resource.js';
import type { VersionLine } from './version-line.js';
import { VersionLines } from './version-lines.js';

const VERSIONS_IN_A_MESSAGE = 200;

export interface Resolution {
  artifact: StoredResource;
  line: VersionLine;
  /** The resource inside the artifact that a `#fragment` named. */
  contained?: Resource;
}

/** Whether the canonical is the release's own `URL|VERSION`, and so can never come to mean another. */
export function namesRelease(canonical: string, artifact: StoredResource): boolean {
  const { url, version } = artifact;
  return (
    isReleased(artifact) && version !== '' && canonical === formatCanonical(url ?? '', version)
  );
}

function explainMiss(
  caller: Caller,
  fhir: FhirRelease,
  canonical: string,
  line: VersionLine,
  type?: string,
): NotFound {
  const { url, version } = parseCanonical(canonical);
  const versions = line.versionsFor(caller, type);
  const [otherType] = line.versionsFor(caller);
  if (versions.length === 0) {
    const hint = otherType === undefined ? '' : ` It is the url of a ${otherType.type}.`;
    return new NotFound(
      `No ${type ?? 'artifact'} in FHIR ${labelOf(fhir)} has the url ${url.slice(0, 2048)}.${hint}`,
    );
  }
  const listed = versions
    .slice(0, VERSIONS_IN_A_MESSAGE)
    .map((row) => row.version || '(no version)');
  const more =
    versions.length > listed.length
      ? `, and ${versions.length - listed.length} more that $versions lists`
      : '';
  return new NotFound(
    `${url} has no version ${quoted(version ?? '')}. Its versions are: ${listed.join(', ')}${more}.`,
  );
}

/** Says which artifact a canonical means, among those that the caller may see. */
@Injectable()
export class CanonicalResolver {
  constructor(
    private readonly lines: VersionLines,
    private readonly bodies: ResourceBodies,
  ) {}

  async resolve(
    caller: Caller,
    fhir: FhirRelease,
    canonical: string,
    type?: string,
  ): Promise<Resolution> {
    demand(caller, 'read');
    const { url, version } = parseCanonical(canonical);
    const line = await this.lines.get(fhir, url);
    const artifact = line.find(caller, version, type);
    if (artifact?.deleted) throw new Deleted(describeResource(artifact));
    if (artifact !== undefined) return { artifact, line };

    for (const reading of readingsWithBarInUrl(canonical)) {
      const otherLine = await this.lines.get(fhir, reading.url);
      const found = otherLine.find(caller, reading.version, type);
      if (found?.deleted === false) return { artifact: found, line: otherLine };
    }
    // A stored url or version may itself hold a "#", so a fragment is the second reading.
    const split = splitFragment(canonical);
    if (split === undefined) throw explainMiss(caller, fhir, canonical, line, type);
    return this.resolveContained(
      await this.resolve(caller, fhir, split.container),
      split.fragment,
      type,
    );
  }

  /** As `resolve`, with nothing where that finds nothing. */
  async find(
    caller: Caller,
    fhir: FhirRelease,
    canonical: string,
    type?: string,
  ): Promise<Resolution | undefined> {
    try {
      return await this.resolve(caller, fhir, canonical, type);
    } catch (error) {
      if (error instanceof NotFound || error instanceof Deleted) return undefined;
      throw error;
    }
  }

  async resolveContained(container: Resolution, id: string, type?: string): Promise<Resolution> {
    const { artifact } = container;
    const resource = container.contained ?? (await this.bodies.resourceOf(artifact));
    const contained = objectsIn(resource.contained).find((candidate) => candidate.id === id);
    // On a type's route, that type may be the container's or the contained resource's.
    if (
      !isResource(contained) ||
      (type !== undefined && type !== artifact.type && type !== contained.resourceType)
    ) {
      throw new NotFound(
        `${describeResource(artifact)} contains no ${type ?? 'resource'} with the id ${quoted(id)}.`,
      );
    }
    return { ...container, contained };
  }
}
