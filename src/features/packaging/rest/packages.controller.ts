import { Readable } from 'node:stream';
import { Controller, Get, Param, Req, Res, Put, All } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Allow, CurrentCaller } from '../../../api/http/allow.js';
import { Exchanges } from '../../../api/http/exchanges.js';
import { originOf } from '../../../api/http/origin.js';
import { bodyOf, queryOf } from '../../../api/http/plain-request.js';
import { failureOf } from '../../../api/http/status.js';
import { headerText } from '../../../api/rest/exchange.js';
import type {
  CatalogEntry,
  PackageListing,
  PackageVersions,
  PublishedVersion,
} from '../../../contract/registry.js';
import type { Caller } from '../../../core/access/permissions.js';
import { NotFound, Refusal } from '../../../fhir/errors.js';
import { ARCHIVE_MEDIA_TYPE } from '../../../fhir/files/file-kinds.js';
import { quoted } from '../../../fhir/finding.js';
import { Settings } from '../../../settings.js';
import { NpmPublication, NpmPublisher, NEVER_CHANGED } from '../import/npm-publisher.js';
import { Catalog } from '../registry/catalog.js';
import type { PublishedPackage } from '../registry/package.entities.js';
import { Registry, versionInTarballName } from '../registry/registry.js';

const NOTICES_SHOWN = 5;

const text = (description: string) => z.string().optional().describe(description);

// Others, such as op=find, are passed over.
const CatalogQuery = z.object({
  name: text('A part of the name.'),
  canonical: text('The url of an artifact in the package, or its own canonical.'),
  pkgcanonical: text("The package's own canonical."),
  fhirversion: text('Such as R4 or 4.0.1.'),
  dependency: text('A package that it depends on, as NAME or NAME|VERSION.'),
  prerelease: z.stringbool().optional().describe('Whether pre-releases count as versions.'),
});

@Controller('packages')
export class PackagesController {
  constructor(
    private readonly registry: Registry,
    private readonly catalog: Catalog,
    private readonly publisher: NpmPublisher,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Allow('read', 'Lists the packages and their versions.')
  @Exchanges({ gives: ['PackageListing'] })
  list(@CurrentCaller() caller: Caller): Promise<PackageListing[]> {
    return this.registry.listings(caller);
  }

  @Get('catalog')
  @Allow('read', "Finds packages, as FHIR's registries do.")
  @Exchanges({ query: CatalogQuery, gives: ['CatalogEntry'] })
  find(@CurrentCaller() caller: Caller, @Req() request: FastifyRequest): Promise<CatalogEntry[]> {
    return this.catalog.find(caller, queryOf(request, CatalogQuery), this.baseOf(request));
  }

  @Put(':name')
  @Allow('store-released', 'Imports and publishes the archive that npm publish sends.')
  @Exchanges({ body: NpmPublication, gives: 'PublishedVersion' })
  async publish(
    @CurrentCaller() caller: Caller,
    @Param('name') name: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    try {
      const sent = await bodyOf(reply.request, NpmPublication, this.settings);
      const { id, notices } = await this.publisher.publish(caller, name, sent);
      const shown = notices.slice(0, NOTICES_SHOWN).map(headerText);
      if (shown.length > 0) void reply.header('npm-notice', shown);
      await reply.code(201).send({ ok: true, id } satisfies PublishedVersion);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // npm prints this member, and would say nothing of an OperationOutcome.
      await reply.code(failureOf(error, reply.log).status).send({ error: error.message });
    }
  }

  // npm would take a 404 here for success.
  @All(':name/-rev/:revision')
  @Allow('public')
  async unpublish(@Res() reply: FastifyReply): Promise<void> {
    await reply.code(405).header('allow', '').send({ error: NEVER_CHANGED });
  }

  @Get(':name')
  @Allow('read', "Describes a package's versions, as npm expects.")
  @Exchanges({ gives: 'PackageVersions' })
  describe(
    @CurrentCaller() caller: Caller,
    @Param('name') name: string,
    @Req() request: FastifyRequest,
  ): Promise<PackageVersions> {
    return this.registry.describe(caller, name, this.baseOf(request));
  }

  // FHIR's registries give the archive here, and npm's a description.
  @Get(':name/:version')
  @Allow(
    'read',
    "Gives one version's .tgz, or its description on Accept: application/json. The version may be 2.0.x or latest.",
  )
  @Exchanges({ gives: 'PackageVersion', givesMedia: ARCHIVE_MEDIA_TYPE })
  async version(
    @CurrentCaller() caller: Caller,
    @Param('name') name: string,
    @Param('version') version: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const published = await this.registry.find(caller, name, version);
    void reply.header('vary', 'accept, origin');
    // Clients that take anything often list JSON first.
    const { accept = '' } = reply.request.headers;
    if (!accept.includes('json') || /\*|gzip|octet-stream/.test(accept))
      return this.send(reply, published);
    await reply.send(
      await this.registry.describeVersion(caller, published, this.baseOf(reply.request)),
    );
  }

  @Get(':name/-/:file')
  @Allow('read', 'Gives a .tgz under the name that npm expects.')
  @Exchanges({ givesMedia: ARCHIVE_MEDIA_TYPE })
  async tarball(
    @CurrentCaller() caller: Caller,
    @Param('name') name: string,
    @Param('file') file: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const version = versionInTarballName(name, file);
    const published = version && (await this.registry.find(caller, name, version));
    // A file's name stands for the same bytes for ever, so it takes no range.
    if (!published || (published.version !== version && version !== 'latest'))
      throw new NotFound(`${quoted(file)} is no file of the package ${quoted(name)}.`);
    await this.send(reply, published);
  }

  private baseOf(request: FastifyRequest): string {
    return `${originOf(request, this.settings)}/packages`;
  }

  private async send(reply: FastifyReply, published: PublishedPackage): Promise<void> {
    await reply
      .headers({
        'content-length': published.size,
        etag: `"${published.shasum}"`,
        'cache-control': 'private, no-cache',
      })
      .type(ARCHIVE_MEDIA_TYPE)
      .send(Readable.from(this.registry.bytesOf(published), { objectMode: false }));
  }
}
