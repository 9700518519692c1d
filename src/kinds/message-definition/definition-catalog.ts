import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../access/permissions.js';
import { Bodies } from '../../artifacts/bodies.js';
import type { StoredResource } from '../../artifacts/stored-resource.js';
import { parseStored } from '../../fhir/json-parser.js';
import { asString, objectsIn, type JsonObject } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import { Search } from '../../search/search.js';
import { allMatches } from '../all-matches.js';
import { ReferenceLookup } from '../reference-lookup.js';

/** A stored MessageDefinition, with what tells it from the others. */
export interface Listed {
  stored: StoredResource;
  event: JsonObject;
  /** As written in `allowedResponse`. */
  responses: string[];
}

/** The MessageDefinitions that a caller may see. */
@Injectable()
export class DefinitionCatalog {
  private readonly read = new LRUCache<string, Omit<Listed, 'stored'>>({ max: 10_000 });

  constructor(
    private readonly search: Search,
    private readonly lookup: ReferenceLookup,
    private readonly bodies: Bodies,
  ) {}

  /** No search parameter covers `allowedResponse`, so all of them are listed. */
  async all(caller: Caller, fhir: FhirRelease): Promise<Listed[]> {
    const listed: Listed[] = [];
    for (const stored of await allMatches(this.search, caller, fhir, 'MessageDefinition', []))
      listed.push(await this.listed(stored));
    return listed;
  }

  async named(caller: Caller, fhir: FhirRelease, canonical: string): Promise<Listed | undefined> {
    const stored = await this.lookup.find(caller, fhir, canonical);
    return stored?.type === 'MessageDefinition' ? this.listed(stored) : undefined;
  }

  async listed(stored: StoredResource): Promise<Listed> {
    let facts = this.read.get(stored.digest);
    if (facts === undefined) {
      const { eventCoding, eventUri, allowedResponse } = parseStored(
        await this.bodies.bytesOf(stored),
      );
      facts = {
        event: { eventCoding, eventUri },
        responses: objectsIn(allowedResponse).flatMap(({ message }) => asString(message) ?? []),
      };
      this.read.set(stored.digest, facts);
    }
    return { stored, ...facts };
  }
}
