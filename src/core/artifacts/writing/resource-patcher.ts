import { Injectable } from '@nestjs/common';
import { BadParameter, LimitExceeded } from '../../../fhir/errors.js';
import { isResource, stringifyJson, type Json, type Resource } from '../../../fhir/json.js';
import { applyFhirPathPatch } from '../../../fhir/patch/fhirpath-patch.js';
import { applyJsonPatch } from '../../../fhir/patch/json-patch.js';
import { Settings } from '../../../settings.js';
import { demand, type Caller } from '../../access/permissions.js';
import { Teams } from '../../access/teams/teams.js';
import { Database } from '../../storage/database.js';
import { demandRevision } from '../errors.js';
import { ResourceBodies } from '../resource-bodies.js';
import { ResourceReader } from '../resource-reader.js';
import type { Address } from '../stored-resource.js';
import { ResourceWriter } from './resource-writer.js';
import type { WriteResult } from './write-result.js';

@Injectable()
export class ResourcePatcher {
  constructor(
    private readonly database: Database,
    private readonly reader: ResourceReader,
    private readonly bodies: ResourceBodies,
    private readonly writer: ResourceWriter,
    private readonly teams: Teams,
    private readonly settings: Settings,
  ) {}

  /** Reading and writing in one transaction keeps two patches from undoing each other. */
  patch(
    caller: Caller,
    address: Address,
    patch: Json | undefined,
    ifMatch?: string,
  ): Promise<WriteResult> {
    demand(caller, 'edit');
    return this.database.write(async () => {
      const current = await this.reader.read(caller, address);
      await this.teams.demand(caller, 'edit', [current]);
      demandRevision(ifMatch, current);
      const resource = await this.apply(await this.bodies.resourceOf(current), patch, address);
      if (Buffer.byteLength(stringifyJson(resource)) > this.settings.maxBodyBytes) {
        throw new LimitExceeded(
          'The patched resource',
          `${this.settings.maxBodyMb} MB`,
          '--max-body-mb',
        );
      }
      return this.writer.update(caller, current, resource);
    });
  }

  private async apply(
    resource: Resource,
    patch: Json | undefined,
    { fhir }: Address,
  ): Promise<Resource> {
    const options = { maxDepth: this.settings.maxDepth };
    if (Array.isArray(patch)) return applyJsonPatch(resource, patch, options);
    if (isResource(patch) && patch.resourceType === 'Parameters') {
      return applyFhirPathPatch(resource, patch, fhir, this.settings.fhirPathBudget(), options);
    }
    throw new BadParameter(
      'A patch is a JSON Patch (a list of operations) or a FHIRPath Patch (a Parameters resource).',
    );
  }
}
