import { Injectable } from '@nestjs/common';
import type { Caller } from '../../access/permissions.js';
import { Bodies } from '../../artifacts/bodies.js';
import type { StoredResource } from '../../artifacts/stored-resource.js';
import { parseStored } from '../../fhir/json-parser.js';
import { asString, type JsonObject } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import { ReferenceLookup } from '../reference-lookup.js';
import type { VariableLink } from './variables.js';

/** The EvidenceVariable or Group that a link leads to. */
export interface LinkedVariable {
  resourceType: string;
  title: string | undefined;
  description: string | undefined;
  resource: JsonObject;
  /** Missing for a contained one. */
  stored?: StoredResource | undefined;
}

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
    private readonly bodies: Bodies,
  ) {}

  /** Nothing for a link to what is not stored, or not visible to the caller. */
  async resolveAll(
    caller: Caller,
    fhir: FhirRelease,
    links: readonly VariableLink[],
  ): Promise<(LinkedVariable | undefined)[]> {
    const references = links.flatMap(({ reference }) =>
      reference && !reference.startsWith('#') ? [reference] : [],
    );
    const found = await this.lookup.findAll(caller, fhir, references);
    const stored = [...found.values()].filter((it) => it !== undefined);
    const bodies = await this.bodies.bytesOfAll(stored);
    const byKey = new Map(
      stored.map((it, index) => [it.key, described(parseStored(bodies[index] as Buffer), it)]),
    );
    return links.map(({ reference = '', contained }) =>
      contained ? described(contained) : byKey.get(found.get(reference)?.key ?? -1),
    );
  }
}
