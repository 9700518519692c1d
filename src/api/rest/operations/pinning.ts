import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { Manifests, Pinning } from '../../../core/binding/manifests/manifests.js';
import {
  namedValuesIn,
  pinsAsked,
  VERSION_PARAMETERS,
  type PinKind,
} from '../../../core/binding/manifests/pins.js';
import { BadParameter, NotSupported } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import type { ParameterSpec } from '../../shapes/parameters.js';
import type { OperationCall } from '../operation.js';

const MEANINGS: Record<PinKind, string> = {
  default: 'URL|VERSION: the version to use where none is named.',
  check: 'URL|VERSION: the version to use. Naming another is an error.',
  force: 'URL|VERSION: the version to use, whichever is named.',
};

const versionParameters = [...VERSION_PARAMETERS].map(([name, kind]): [string, ParameterSpec] => [
  name,
  { type: 'canonical', list: true, documentation: MEANINGS[kind] },
]);

/** For every operation that takes a manifest. `pinningIn` reads them. */
export const PINNING_PARAMETERS = {
  manifest: {
    type: 'canonical',
    documentation: 'An asset-collection Library whose pins give bare urls their versions.',
  },
  manifestParameters: {
    type: 'Resource',
    documentation: 'In place of a manifest: a Parameters of version parameters.',
  },
  ...(Object.fromEntries(versionParameters) as object),
} as const satisfies Record<string, ParameterSpec>;

interface PinningInput {
  manifest: string | undefined;
  manifestParameters: Resource | undefined;
}

function givenInManifestParameters({
  manifest,
  manifestParameters,
}: PinningInput): [string, string][] {
  if (manifestParameters === undefined) return [];
  if (manifest !== undefined)
    throw new BadParameter('Give manifest or manifestParameters, but not both.');
  if (manifestParameters.resourceType !== 'Parameters')
    throw new BadParameter('manifestParameters takes a Parameters resource.');
  const given = namedValuesIn(manifestParameters);
  const unknown = given.find(([name]) => !VERSION_PARAMETERS.has(name));
  if (unknown !== undefined)
    throw new NotSupported(
      `manifestParameters does not support the parameter ${quoted(unknown[0])}.`,
    );
  return given;
}

export function pinningIn(input: PinningInput): Pinning {
  const lists = input as unknown as Record<string, string[]>;
  const given = givenInManifestParameters(input);
  for (const name of VERSION_PARAMETERS.keys())
    for (const value of lists[name] ?? []) given.push([name, value]);
  return { manifest: input.manifest, pins: pinsAsked(given) };
}

/** A root that is named by its canonical is under the same pins as what it needs. */
export const pinnedTarget = (
  { caller, fhir, target }: Pick<OperationCall<never>, 'caller' | 'fhir' | 'target'>,
  pinning: Pinning,
  manifests: Manifests,
): Promise<StoredResource> =>
  target((canonical) => manifests.pin(caller, fhir, canonical, pinning));
