import type { ArtifactFinder } from '../../core/artifacts/artifact-finder.js';
import type { CanonicalResolver } from '../../core/artifacts/canonical-resolver.js';
import type { ResourceReader } from '../../core/artifacts/resource-reader.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { canonicalOf } from '../../core/binding/dependency.js';
import type { Pair } from '../../core/search/query.js';
import type { Search } from '../../core/search/search.js';
import { BadParameter, NotFound, Refusal } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { formatCanonical, parseCanonical, withVersion } from '../../versioning/canonical.js';
import { latestOf } from '../../versioning/status.js';
import type { InputOf, ParameterSpecs } from '../shapes/parameters.js';
import type { OperationCall } from './operation.js';
import type { Call } from './route.js';

const MAX_IDENTIFIED = 1000;

export const TARGET_PARAMETERS = {
  canonical: {
    type: 'canonical',
    documentation: 'On a type: the artifact, as URL or URL|VERSION.',
  },
  url: { type: 'uri', documentation: "On a type: the artifact's url." },
  version: {
    type: 'string',
    documentation: "On a type, with url or identifier: the artifact's version.",
  },
  identifier: {
    type: 'string',
    documentation: "On a type: the artifact's business identifier, as VALUE or SYSTEM|VALUE.",
  },
  id: { type: 'string', documentation: "On a type, in place of these: the artifact's id." },
} as const satisfies ParameterSpecs;

/** How a request names the resource that an operation is called on. */
export type TargetName = Partial<InputOf<typeof TARGET_PARAMETERS>>;

export const isNamed = ({ canonical, url, identifier, id }: TargetName): boolean =>
  (canonical ?? url ?? identifier ?? id) !== undefined;

/**
 * Takes out of `input` what names the artifact on a type. A parameter of the operation's `own` keeps
 * its meaning, but beside url or identifier a `version` that it can do without picks the artifact.
 */
export function takeTargetName(input: Record<string, unknown>, own: ParameterSpecs): TargetName {
  const given = input as TargetName;
  const { canonical, identifier } = given;
  const [url, id] = [own.url ? undefined : given.url, own.id ? undefined : given.id];
  const isOwnVersion =
    own.version !== undefined &&
    (own.version.required ?? own.url ?? (url ?? identifier) === undefined);
  const version = isOwnVersion ? undefined : given.version;
  if (canonical !== undefined && (url ?? version) !== undefined)
    throw new BadParameter('Give canonical, or url and version, but not both.');
  if (id !== undefined && (canonical ?? url ?? identifier ?? version) !== undefined)
    throw new BadParameter('Give id alone, or name the artifact by canonical, url or identifier.');
  const name = { canonical, url, version, identifier, id };
  if (isNamed(name) && !isOwnVersion) input.version = undefined;
  if (id !== undefined) delete input.id;
  return name;
}

export type Pin = Parameters<OperationCall<never>['target']>[0];

/** Finds the resource that an operation is called on. */
export class OperationTargets {
  constructor(
    private readonly reader: ResourceReader,
    private readonly resolver: CanonicalResolver,
    private readonly finder: ArtifactFinder,
    private readonly search: Search,
  ) {}

  async find(operation: string, call: Call, name: TargetName, pin: Pin): Promise<StoredResource> {
    const { caller, fhir, type } = call;
    if (name.id !== undefined) return this.reader.read(caller, { fhir, type, id: name.id });
    const canonical = name.canonical ?? (await this.canonicalIn(call, name));
    if (name.identifier !== undefined)
      return this.identified(call, name.identifier, { canonical, version: name.version }, pin);
    if (canonical === undefined)
      throw new BadParameter(
        `On a type, $${operation} needs canonical, or url and version, or id, or identifier.`,
      );
    return this.finder.byCanonical(caller, fhir, (await pin?.(canonical)) ?? canonical, type);
  }

  private async canonicalIn({ caller, fhir, type }: Call, { url, version }: TargetName) {
    if (url === undefined || version === undefined) return url;
    const joined = formatCanonical(url, version);
    // A few of HL7's urls hold a "|" themselves.
    const isWhole = url.includes('|') && (await this.resolver.find(caller, fhir, joined, type));
    return isWhole ? joined : withVersion(url, version);
  }

  /** An identifier usually names all the versions of a url, and then means the latest that has it. */
  private async identified(
    { caller, fhir, type }: Call,
    identifier: string,
    { canonical, version }: TargetName,
    pin: Pin,
  ): Promise<StoredResource> {
    const criteria: Pair[] = [['identifier', identifier.replace(/[\\,$]/g, '\\$&')]];
    const query = this.search.compile(caller, {
      releases: [fhir],
      types: [type],
      criteria,
      strict: true,
    });
    const { matches, hasMore } = await this.search.page(query, { count: MAX_IDENTIFIED });
    const url = canonical && parseCanonical(canonical).url;
    const holders = matches
      .map(({ stored }) => stored)
      .filter((it) => url === undefined || it.url === url)
      .sort((a, b) => b.rank - a.rank);
    const names = new Set(holders.map((it) => it.url ?? canonicalOf(it)));
    if (names.size > 1 || hasMore)
      throw new Refusal('precondition-failed', {
        code: 'multiple-matches',
        message: `More than one ${type} has the identifier ${quoted(identifier)}: ${[...names].slice(0, 10).join(', ')}. Give its system, or the url too.`,
      });
    const latest = latestOf(holders);
    if (latest === undefined)
      throw new NotFound(
        `No ${type}${url ? ` with the url ${url}` : ''} has the identifier ${quoted(identifier)}.`,
      );
    if (latest.url === null && (version ?? latest.version) === latest.version) return latest;
    const asked = canonical ?? formatCanonical(latest.url ?? canonicalOf(latest), version);
    const pinned = (await pin?.(asked)) ?? asked;
    if (pinned === latest.url) return latest;
    const artifact = await this.finder.byCanonical(caller, fhir, pinned, type);
    if (holders.some(({ key }) => key === artifact.key)) return artifact;
    throw new NotFound(`${canonicalOf(artifact)} lacks the identifier ${quoted(identifier)}.`);
  }
}
