import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import {
  asObject,
  asString,
  objectsIn,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { extensionsNamed, textValueOf } from '../graph/extensions.js';
import { readTarget } from '../graph/targets.js';

/** `default` fills in a bare url, `check` also refuses another version, `force` overrides it. */
export type PinKind = 'default' | 'check' | 'force';

export interface Pin {
  kind: PinKind;
  url: string;
  version: string;
}

/** CRMI's version parameters, under all the names that its operations and manifests give them. */
export const VERSION_PARAMETERS: ReadonlyMap<string, PinKind> = new Map<string, PinKind>([
  ['artifactVersion', 'default'],
  ['checkArtifactVersion', 'check'],
  ['forceArtifactVersion', 'force'],
  ['canonicalVersion', 'default'],
  ['checkCanonicalVersion', 'check'],
  ['forceCanonicalVersion', 'force'],
  ['system-version', 'default'],
  ...(['default', 'check', 'force'] as const).flatMap((kind) =>
    ['canonical', 'valueset', 'system'].map((of): [string, PinKind] => [
      `${kind}-${of}-version`,
      kind,
    ]),
  ),
]);

function pinOf(kind: PinKind | undefined, canonical: string | undefined): Pin[] {
  const { url, version } = readTarget(canonical ?? '');
  return kind === undefined || version === undefined ? [] : [{ kind, url, version }];
}

export const namedValuesIn = (parameters: JsonObject | undefined): [string, string][] =>
  objectsIn(parameters?.parameter).map((it) => [asString(it.name) ?? '', textValueOf(it) ?? '']);

/** The pins among a request's parameters. */
export function pinsAsked(parameters: Iterable<readonly [name: string, value: string]>): Pin[] {
  const pins = new Map<string, Pin>();
  for (const [name, value] of parameters) {
    if (!VERSION_PARAMETERS.has(name)) continue;
    const [pin] = pinOf(VERSION_PARAMETERS.get(name), value);
    if (pin === undefined)
      throw new BadParameter(`${name} takes URL|VERSION, but is ${quoted(value)}.`);
    const { version = pin.version } = pins.get(`${pin.kind} ${pin.url}`) ?? {};
    if (version !== pin.version) {
      throw new BadParameter(
        `${name} gives ${pin.url} both the version ${quoted(version)} and ${quoted(pin.version)}.`,
      );
    }
    pins.set(`${pin.kind} ${pin.url}`, pin);
  }
  return [...pins.values()];
}

/** What an artifact says about versions when it serves as a manifest. */
export interface Manifest {
  /** In order of precedence: its expansion parameters, its input parameters, its list. */
  layers: Pin[][];
  /** A reference to parameters that the artifact does not contain. */
  unread?: string | undefined;
  /** Its list was made by tracing its closure, which CRMI marks with `crmi-referenceSource`. */
  isTraced?: boolean;
}

/** A type without that element has them as extensions. */
export const relatedArtifactsOf = (resource: Resource): JsonObject[] => [
  ...objectsIn(resource.relatedArtifact),
  ...extensionsNamed(resource, /^(artifact|cqf)-relatedArtifact$/).flatMap(
    ({ valueRelatedArtifact }) => objectsIn(valueRelatedArtifact),
  ),
];

/** What the extensions of this name point to, with the Parameters if the resource contains them. */
const pointersIn = (resource: Resource, name: RegExp) =>
  extensionsNamed(resource, name).map((extension) => {
    const pointer =
      asString(asObject(extension.valueReference)?.reference) ?? textValueOf(extension);
    const found = objectsIn(resource.contained).find(
      ({ id }) => `#${asString(id) ?? ''}` === pointer,
    );
    return { pointer, found };
  });

const EXPANSION_PARAMETERS = /-expansionParameters$/;

export const expansionParametersIn = (resource: Resource): JsonObject[] =>
  pointersIn(resource, EXPANSION_PARAMETERS).flatMap(({ found }) => objectsIn(found?.parameter));

export function manifestOf(resource: Resource): Manifest {
  let unread: string | undefined;
  const parametersIn = (name: RegExp) =>
    pointersIn(resource, name).flatMap(({ pointer, found }) => {
      if (found === undefined) unread ??= pointer;
      return namedValuesIn(found).flatMap(([key, value]) =>
        pinOf(VERSION_PARAMETERS.get(key), value),
      );
    });
  const listed = relatedArtifactsOf(resource)
    .filter(({ type }) => type === 'depends-on' || type === 'composed-of')
    .flatMap((related) => pinOf('default', asString(related.resource ?? related.url)));
  const layers = [parametersIn(EXPANSION_PARAMETERS), parametersIn(/-inputParameters$/), listed];
  const isTraced = relatedArtifactsOf(resource)
    .flatMap((related) => [related, asObject(related._resource)])
    .some((holder) => extensionsNamed(holder, /^crmi-referenceSource$/).length > 0);
  return { layers: layers.filter((pins) => pins.length > 0), unread, isTraced };
}

/** An asset collection. Real ones often lack their `type`, and are then known by their parts. */
export function isCollection({ resourceType, type, relatedArtifact }: Resource): boolean {
  if (resourceType !== 'Library') return false;
  return type === undefined
    ? objectsIn(relatedArtifact).some((related) => related.type === 'composed-of')
    : objectsIn(asObject(type)?.coding).some(({ code }) => code === 'asset-collection');
}
