import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../core/access/permissions.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ReferenceLookup } from '../../../core/binding/reference-lookup.js';
import { asString, type JsonObject } from '../../../fhir/json.js';
import { parseStored } from '../../../fhir/stored-json.js';
import type { VariableLink } from './summary.shape.js';

/** The EvidenceVariable or Group that a link leads to. */
export interface LinkedVariable {
  resourceType: string;
  title: string | undefined;
  description: string | undefined;
  resource: JsonObject;
  /** Missing for a contained one. */
  stored?: StoredResource | undefined;
}

/** A link, and the stored resource that holds it. */
export type PlacedLink = VariableLink & { source: StoredResource };

const described = (resource: JsonObject, stored?: StoredResource): LinkedVariable => ({
  resourceType: asString(resource.resourceType) ?? '',
  title: asString(resource.title ?? resource.name),
  description: asString(resource.description),
  resource,
  stored,
});

@Injectable()
export class LinkedVariables {
  constructor(
    private readonly lookup: ReferenceLookup,
    private readonly bodies: ResourceBodies,
  ) {}

  /** Nothing for a link to what is not stored, or not visible to the caller. */
  async resolveAll(
    caller: Caller,
    links: readonly PlacedLink[],
  ): Promise<(LinkedVariable | undefined)[]> {
    const origins = new Map(links.map(({ source }) => [source, { source }]));
    const outward = links.filter(({ reference }) => reference && !reference.startsWith('#'));
    const targets = await this.lookup.findAll(
      caller,
      outward.map(({ source, reference = '' }) => ({
        from: origins.get(source) ?? { source },
        target: reference,
      })),
    );
    const stored = targets.filter((it) => it !== undefined);
    const bodies = await this.bodies.bytesOfAll(stored);
    const variables = stored.map((it, index) =>
      described(parseStored(bodies[index] as Buffer), it),
    );
    const byLink = new Map(
      outward.filter((_, index) => targets[index]).map((link, index) => [link, variables[index]]),
    );
    return links.map((link) => (link.contained ? described(link.contained) : byLink.get(link)));
  }
}
