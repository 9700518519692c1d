import { Injectable } from '@nestjs/common';
import type { Caller } from '../access/permissions.js';
import { Reader } from '../artifacts/reader.js';
import { Resolver } from '../artifacts/resolver.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { definitionsOf } from '../fhir/definitions.js';
import { BadParameter } from '../fhir/errors.js';
import type { FhirRelease } from '../fhir/release.js';
import { Search } from '../search/search.js';
import { allMatches } from './all-matches.js';

const RELATIVE = /^([A-Z][A-Za-z]+)\/([A-Za-z0-9.-]{1,64})(?:\/_history\/([^/]+))?$/;
const IDS_IN_A_QUERY = 1000;

/** Finds what `Type/id` or a canonical stands for, among what the caller may see. Nothing is fetched. */
@Injectable()
export class ReferenceLookup {
  constructor(
    private readonly reader: Reader,
    private readonly resolver: Resolver,
    private readonly search: Search,
  ) {}

  async find(
    caller: Caller,
    fhir: FhirRelease,
    reference: string,
  ): Promise<StoredResource | undefined> {
    const [, type, id, revision] = RELATIVE.exec(reference) ?? [];
    if (type !== undefined && id !== undefined) {
      const stored = await this.reader.find(caller, { fhir, type, id });
      // An earlier revision may say something else than the present one.
      return stored?.deleted === false &&
        (revision ?? String(stored.revision)) === String(stored.revision)
        ? stored
        : undefined;
    }
    try {
      const found = await this.resolver.find(caller, fhir, reference);
      return found?.contained ? undefined : found?.artifact;
    } catch (error) {
      if (error instanceof BadParameter) return undefined;
      throw error;
    }
  }

  /** With one query for each type that is named by id. */
  async findAll(
    caller: Caller,
    fhir: FhirRelease,
    references: Iterable<string>,
  ): Promise<Map<string, StoredResource | undefined>> {
    const found = new Map<string, StoredResource | undefined>();
    const idsByType = new Map<string, string[]>();
    for (const reference of new Set(references)) {
      const [, type = '', id = '', revision] = RELATIVE.exec(reference) ?? [];
      if (revision !== undefined || !definitionsOf(fhir).isResourceType(type))
        found.set(reference, await this.find(caller, fhir, reference));
      else if (!idsByType.get(type)?.push(id)) idsByType.set(type, [id]);
    }
    for (const [type, ids] of idsByType) {
      while (ids.length > 0) {
        const criteria = [['_id', ids.splice(0, IDS_IN_A_QUERY).join(',')]] as const;
        for (const stored of await allMatches(this.search, caller, fhir, type, criteria))
          found.set(`${type}/${stored.id}`, stored);
      }
    }
    return found;
  }
}
