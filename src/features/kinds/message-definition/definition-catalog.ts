import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../../core/access/permissions.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ReferenceLookup } from '../../../core/binding/reference-lookup.js';
import { unstoredOrigin } from '../../../core/binding/unstored-origin.js';
import { Search } from '../../../core/search/search.js';
import { asString, objectsIn, type JsonObject } from '../../../fhir/json.js';
import { parseStored } from '../../../fhir/stored-json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { allMatches } from './all-matches.js';

/** A stored MessageDefinition, with what tells it from the others. */
export interface CatalogEntry {
  stored: StoredResource;
  event: JsonObject;
  /** As written in `allowedResponse`. */
  responses: string[];
}

/** The MessageDefinitions that a caller may see. */
@Injectable()
export class DefinitionCatalog {
  private readonly read = new LRUCache<string, Omit<CatalogEntry, 'stored'>>({ max: 10_000 });

  constructor(
    private readonly search: Search,
    private readonly lookup: ReferenceLookup,
    private readonly bodies: ResourceBodies,
  ) {}

  /** No search parameter covers `allowedResponse`, so all of them are listed. */
  async all(caller: Caller, fhir: FhirRelease): Promise<CatalogEntry[]> {
    const listed: CatalogEntry[] = [];
    for (const stored of await allMatches(this.search, caller, fhir, 'MessageDefinition', []))
      listed.push(await this.listed(stored));
    return listed;
  }

  /** As the definition `by` means it, or else as the message does. */
  async named(
    caller: Caller,
    fhir: FhirRelease,
    canonical: string,
    by?: CatalogEntry,
  ): Promise<CatalogEntry | undefined> {
    const from = by
      ? { source: by.stored }
      : unstoredOrigin({ resourceType: 'MessageHeader' }, fhir);
    const stored = await this.lookup.find(caller, from, canonical);
    return stored?.type === 'MessageDefinition' ? this.listed(stored) : undefined;
  }

  async listed(stored: StoredResource): Promise<CatalogEntry> {
    let metadata = this.read.get(stored.digest);
    if (metadata === undefined) {
      const { eventCoding, eventUri, allowedResponse } = parseStored(
        await this.bodies.bytesOf(stored),
      );
      metadata = {
        event: { eventCoding, eventUri },
        responses: objectsIn(allowedResponse).flatMap(({ message }) => asString(message) ?? []),
      };
      this.read.set(stored.digest, metadata);
    }
    return { stored, ...metadata };
  }
}
