import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { BadParameter, NotFound, NotSupported, Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import type { JsonObject, Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { formatCanonical, parseCanonical } from '../../../versioning/canonical.js';
import { demand, type Caller } from '../../access/permissions.js';
import { CanonicalResolver } from '../../artifacts/canonical-resolver.js';
import { ResourceBodies } from '../../artifacts/resource-bodies.js';
import { describeResource, type StoredResource } from '../../artifacts/stored-resource.js';
import { VersionLines } from '../../artifacts/version-lines.js';
import { scopeOf, type BindingScope } from '../binding-scope.js';
import { readTarget } from '../graph/targets.js';
import { VersionCheckFailed, VersionRules } from '../matching/version-rules.js';
import { expansionParametersIn, isCollection, manifestOf, type Pin } from './pins.js';

const MANIFESTS_KEPT = 32;

/** What a request says about versions. Its own pins go before its manifest's. */
export interface Pinning {
  manifest?: string | undefined;
  pins?: readonly Pin[] | undefined;
}

export const isPinned = ({ manifest, pins }: Pinning): boolean =>
  manifest !== undefined || Boolean(pins?.length);

interface ReadManifest {
  layers: Pin[][];
  rules: VersionRules;
  expansionParameters: JsonObject[];
}

function layersOf(library: Resource, stored: StoredResource): Pin[][] {
  if (
    library.resourceType !== 'Library' ||
    (library.type !== undefined && !isCollection(library))
  ) {
    throw new BadParameter(
      `${describeResource(stored)} is no manifest. A manifest is a Library of the type asset-collection.`,
    );
  }
  const { layers, unread } = manifestOf(library);
  if (unread === undefined) return layers;
  throw new NotSupported(
    `The manifest ${describeResource(stored)} has its parameters at ${quoted(unread)}, which it does not contain. They must be a contained Parameters.`,
    'invalid',
  );
}

@Injectable()
export class Manifests {
  // By digest, so nothing here is ever out of date.
  private readonly read = new LRUCache<string, ReadManifest>({
    max: MANIFESTS_KEPT,
  });

  constructor(
    private readonly resolver: CanonicalResolver,
    private readonly lines: VersionLines,
    private readonly bodies: ResourceBodies,
  ) {}

  /** Where a request with these pins starts from. */
  async scopeFor(caller: Caller, fhir: FhirRelease, pinning: Pinning): Promise<BindingScope> {
    return scopeOf(await this.rulesFor(caller, fhir, pinning));
  }

  private async rulesFor(
    caller: Caller,
    fhir: FhirRelease,
    { manifest, pins = [] }: Pinning,
  ): Promise<VersionRules> {
    if (manifest === undefined)
      return pins.length === 0 ? VersionRules.NONE : VersionRules.NONE.over(pins);
    const known = await this.readManifest(caller, fhir, manifest);
    return pins.length === 0 ? known.rules : VersionRules.NONE.over(pins, ...known.layers);
  }

  async expansionParametersOf(
    caller: Caller,
    fhir: FhirRelease,
    manifest: string,
  ): Promise<JsonObject[]> {
    return (await this.readManifest(caller, fhir, manifest)).expansionParameters;
  }

  private async readManifest(
    caller: Caller,
    fhir: FhirRelease,
    manifest: string,
  ): Promise<ReadManifest> {
    const { artifact, contained } = await this.resolver
      .resolve(caller, fhir, manifest)
      .catch((error: unknown) => {
        const isAbsent = error instanceof Refusal && ['not-found', 'gone'].includes(error.kind);
        throw isAbsent ? new NotFound(`The manifest cannot be found. ${error.message}`) : error;
      });
    const key = `${artifact.digest} ${manifest}`;
    let known = this.read.get(key);
    if (known === undefined) {
      const library = contained ?? (await this.bodies.resourceOf(artifact));
      const layers = layersOf(library, artifact);
      const expansionParameters = expansionParametersIn(library);
      known = { layers, rules: VersionRules.NONE.over(...layers), expansionParameters };
      this.read.set(key, known);
    }
    return known;
  }

  /** The canonical to resolve in place of the one that was asked for. */
  async pin(
    caller: Caller,
    fhir: FhirRelease,
    canonical: string,
    pinning: Pinning,
  ): Promise<string> {
    if (!isPinned(pinning)) return canonical;
    demand(caller, 'read');
    parseCanonical(canonical);
    const rules = await this.rulesFor(caller, fhir, pinning);
    const { url, version: written, fragment } = readTarget(canonical);
    const { version, violation } = rules.choose(
      caller,
      url,
      written,
      await this.lines.get(fhir, url),
    );
    if (violation !== undefined) throw new VersionCheckFailed([violation]);
    if (version === written) return canonical;
    return formatCanonical(url, version) + (fragment === undefined ? '' : `#${fragment}`);
  }
}
