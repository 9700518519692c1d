import { Injectable } from '@nestjs/common';
import { BadParameter } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import type { FhirRelease } from '../../fhir/release.js';
import type { Caller } from '../access/permissions.js';
import { CanonicalResolver } from './canonical-resolver.js';
import { ResourceReader } from './resource-reader.js';
import type { StoredResource } from './stored-resource.js';

const REFERENCE = /^(?:([A-Z][A-Za-z]+)\/)?([A-Za-z0-9.-]+)$/;

/** Finds the whole resource that a parameter of a request names. */
@Injectable()
export class ArtifactFinder {
  constructor(
    private readonly reader: ResourceReader,
    private readonly resolver: CanonicalResolver,
  ) {}

  /** A canonical or `Type/id`. With `type`, an id alone will do too. */
  async byName(
    caller: Caller,
    fhir: FhirRelease,
    name: string,
    type?: string,
  ): Promise<StoredResource> {
    const [, named = type, id] = REFERENCE.exec(name) ?? [];
    if (named === undefined || id === undefined) return this.byCanonical(caller, fhir, name, type);
    if ((type ?? named) !== named) throw new BadParameter(`${quoted(name)} is no ${type ?? ''}.`);
    return this.reader.read(caller, { fhir, type: named, id });
  }

  async byCanonical(
    caller: Caller,
    fhir: FhirRelease,
    canonical: string,
    type?: string,
  ): Promise<StoredResource> {
    const { artifact, contained } = await this.resolver.resolve(caller, fhir, canonical, type);
    if (contained === undefined) return artifact;
    throw new BadParameter(
      'This takes a whole artifact, not one contained in it. Leave the #fragment out.',
    );
  }
}
