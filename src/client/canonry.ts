import { type ImportReport, importReportIn } from '../fhir/files/import-report.js';
import type { Finding } from '../fhir/finding.js';
import { findingsIn } from '../fhir/outcome.js';
import type { FhirRelease } from '../fhir/release.js';
import { charsetOf } from '../fhir/text/media-type.js';
import { ArtifactReview } from './artifact-review.js';
import { ChangeSet, ChangeSets } from './change-sets.js';
import { Connection, type CanonryOptions, type Query, pathStep } from './connection.js';
import { UnexpectedAnswerError } from './errors.js';
import type { ImportOptions } from './import.js';
import type { Artifact, Bundle, ResourceLike, StoredResource } from './resources.js';
import { Search } from './search.js';
import { SigningKeys } from './signing-keys.js';
import { Teams } from './teams.js';
import { Tests } from './tests.js';
import { Tokens } from './tokens.js';
import { sendingOf, type Upload } from './upload.js';

/** Where a resource is stored: `TYPE/ID`. */
export interface Address {
  type: string;
  id: string;
}

export interface ResolveOptions {
  /** The canonical of a manifest, whose pins give bare urls their versions. */
  manifest?: string | undefined;
}

/** Any other parameter of `$package` may be given too. */
export interface PackageOptions extends Query {
  manifest?: string | undefined;
  include?: string[] | undefined;
  exclude?: string[] | undefined;
  /** `strict` refuses the request if a dependency is missing. */
  errorBehavior?: 'strict' | undefined;
}

export interface Content {
  contentType: string;
  bytes: Uint8Array;
  /** The bytes, in the charset of `contentType`, or else as UTF-8. */
  text(): string;
}

/** A client for one server and one FHIR version. A canonical is `URL`, `URL|VERSION` or `URL|RANGE`. */
export class Canonry {
  /** Sends a request to any route. */
  readonly connection: Connection;
  readonly changeSets: ChangeSets;
  readonly signingKeys: SigningKeys;
  readonly teams: Teams;
  readonly tests: Tests;
  readonly tokens: Tokens;

  constructor(options: CanonryOptions) {
    this.connection = new Connection(options);
    this.changeSets = new ChangeSets(this.connection);
    this.signingKeys = new SigningKeys(this.connection);
    this.teams = new Teams(this.connection);
    this.tests = new Tests(this.connection);
    this.tokens = new Tokens(this.connection);
  }

  get fhir(): FhirRelease {
    return this.connection.fhir;
  }

  /** The artifact that a canonical means. */
  resolve<Found extends ResourceLike = Artifact>(
    canonical: string,
    { manifest }: ResolveOptions = {},
  ): Promise<Found> {
    const query = { canonical, manifest };
    return this.connection.json('GET', this.pathOf('$resolve'), { query });
  }

  /** Where that artifact is stored. For a contained resource, it is its container. */
  async locate(canonical: string, { manifest }: ResolveOptions = {}): Promise<Address> {
    const { headers } = await this.connection.send('GET', this.pathOf('$resolve'), {
      query: { canonical, manifest, _elements: 'id' },
    });
    const [, type, id] =
      /([^/]+)\/([^/]+)\/_history\/\d+$/.exec(headers.get('content-location') ?? '') ?? [];
    if (type !== undefined && id !== undefined) return { type, id };
    throw new UnexpectedAnswerError(`The answer for ${canonical} has no Content-Location.`);
  }

  /** One attachment of a Library. The default is its CQL. */
  async content(
    canonical: string,
    { contentType }: { contentType?: string } = {},
  ): Promise<Content> {
    const { headers, bytes } = await this.connection.send(
      'GET',
      this.pathOf('Library', '$content'),
      {
        query: { canonical, contentType },
      },
    );
    const type = headers.get('content-type') ?? '';
    return { contentType: type, bytes, text: () => new TextDecoder(charsetOf(type)).decode(bytes) };
  }

  /** An unknown parameter is refused. */
  search<Match extends ResourceLike = Artifact>(
    type: string,
    parameters: Query = {},
  ): Search<Match> {
    return new Search(this.connection, type, parameters);
  }

  /** The artifact with all that it needs. */
  async package(artifact: string | Address, query: PackageOptions = {}): Promise<Bundle> {
    return this.connection.json('GET', await this.packagePathOf(artifact, query), { query });
  }

  /** The same as the bytes of a file: a FHIR package, or the Bundle with every digit as stored. */
  async packageFile(
    artifact: string | Address,
    format: 'tgz' | 'json',
    query: PackageOptions = {},
  ): Promise<Uint8Array> {
    const path = await this.packagePathOf(artifact, query);
    const accept = format === 'tgz' ? 'application/tar+gzip' : 'application/fhir+json';
    return (await this.connection.send('GET', path, { query, headers: { accept } })).bytes;
  }

  async read<Found extends ResourceLike = StoredResource>({ type, id }: Address): Promise<Found> {
    return this.connection.json('GET', this.pathOf(type, id));
  }

  async create<Given extends ResourceLike>(resource: Given): Promise<Given & StoredResource> {
    return this.connection.json('POST', this.pathOf(resource.resourceType), { json: resource });
  }

  /** If the resource has a `meta.versionId`, the update is refused unless that is still the latest. */
  async update<
    Given extends ResourceLike & Pick<StoredResource, 'id'> & { meta?: { versionId?: string } },
  >(resource: Given): Promise<Given & StoredResource> {
    const revision = resource.meta?.versionId;
    return this.connection.json('PUT', this.pathOf(resource.resourceType, resource.id), {
      json: resource,
      headers: revision === undefined ? undefined : { 'if-match': `W/"${revision}"` },
    });
  }

  async delete({ type, id }: Address): Promise<void> {
    await this.connection.send('DELETE', this.pathOf(type, id));
  }

  /** What is wrong with a resource. Nothing is stored. */
  async validate(
    resource: ResourceLike,
    query: { profile?: string[] | undefined } = {},
  ): Promise<Finding[]> {
    // As the body itself, a Parameters resource would be taken for the operation's input.
    const json =
      resource.resourceType === 'Parameters'
        ? { resourceType: 'Parameters', parameter: [{ name: 'resource', resource }] }
        : resource;
    return findingsIn(
      await this.connection.json('POST', this.pathOf('$validate'), { query, json }),
    );
  }

  async import(files: Upload, options: ImportOptions = {}): Promise<ImportReport> {
    const sending = { ...sendingOf(files), query: { ...options } };
    return importReportIn(await this.connection.json('POST', this.pathOf('$import'), sending));
  }

  changeSet(id: number): ChangeSet {
    return new ChangeSet(this.connection, id);
  }

  /** The review of a single artifact. Give a draft's canonical with its version. */
  async review(canonical: string): Promise<ArtifactReview> {
    return new ArtifactReview(this.connection, { ...(await this.locate(canonical)), canonical });
  }

  /** Runs an operation at `/graphql`, with the client's FHIR version as the variable `$fhir`. */
  graphql<Data = unknown>(query: string, variables?: object): Promise<Data> {
    return this.connection.graphql(query, variables);
  }

  private pathOf(...steps: string[]): string {
    const escaped = steps.map((step) => pathStep(step).replace(/^%24/, '$'));
    return [this.connection.base, ...escaped].join('/');
  }

  private async packagePathOf(
    artifact: string | Address,
    options: ResolveOptions,
  ): Promise<string> {
    const { type, id } =
      typeof artifact === 'string' ? await this.locate(artifact, options) : artifact;
    return this.pathOf(type, id, '$package');
  }
}
