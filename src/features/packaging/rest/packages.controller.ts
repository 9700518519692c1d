import { Readable } from 'node:stream';
import { Controller, Get, Param, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Allow, CurrentCaller } from '../../../api/http/allow.js';
import { originOf } from '../../../api/http/origin.js';
import type { Caller } from '../../../core/access/permissions.js';
import { NotFound } from '../../../fhir/errors.js';
import { ARCHIVE_MEDIA_TYPE } from '../../../fhir/files/file-kinds.js';
import { quoted } from '../../../fhir/finding.js';
import type { JsonObject } from '../../../fhir/json.js';
import { Settings } from '../../../settings.js';
import type { PublishedPackage } from '../registry/package.entities.js';
import { Registry, versionInTarballName } from '../registry/registry.js';

@Controller('packages')
export class PackagesController {
  constructor(
    private readonly registry: Registry,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Allow('read', 'Lists the packages and their versions.')
  catalog(@CurrentCaller() caller: Caller): Promise<JsonObject[]> {
    return this.registry.catalog(caller);
  }

  @Get(':name')
  @Allow('read', "Describes a package's versions, as npm expects.")
  describe(
    @CurrentCaller() caller: Caller,
    @Param('name') name: string,
    @Req() request: FastifyRequest,
  ): Promise<JsonObject> {
    return this.registry.describe(caller, name, this.baseOf(request));
  }

  // FHIR's registries give the archive here, and npm's a description.
  @Get(':name/:version')
  @Allow('read', "Gives one version's .tgz, or its description on Accept: application/json.")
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
  async tarball(
    @CurrentCaller() caller: Caller,
    @Param('name') name: string,
    @Param('file') file: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const version = versionInTarballName(name, file);
    if (version === undefined)
      throw new NotFound(`${quoted(file)} is no file of the package ${quoted(name)}.`);
    await this.send(reply, await this.registry.find(caller, name, version));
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
