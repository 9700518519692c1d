import { Injectable } from '@nestjs/common';
import { NotFound } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { isValidId } from '../../fhir/primitives.js';
import { labelOf } from '../../fhir/release.js';
import { demand, maySee, type Caller } from '../access/permissions.js';
import { Deleted } from './errors.js';
import { ResourceRepository } from './resource.repository.js';
import {
  RevisionRepository,
  type HistoryEntry,
  type HistoryFilter,
} from './revision.repository.js';
import { referenceTo, type Address, type StoredResource } from './stored-resource.js';

export const unknownResource = ({ fhir, type, id }: Address): NotFound =>
  new NotFound(`There is no ${type} with the id ${quoted(id)} in FHIR ${labelOf(fhir)}.`);

export interface HistoryPage {
  entries: HistoryEntry[];
  total: number;
  hasMore: boolean;
}

/** Reads by id. What the caller may not see is answered exactly as what does not exist. */
@Injectable()
export class ResourceReader {
  constructor(
    private readonly resources: ResourceRepository,
    private readonly revisions: RevisionRepository,
  ) {}

  /** Deleted or not. */
  async find(caller: Caller, address: Address): Promise<StoredResource | undefined> {
    demand(caller, 'read');
    const isPossible = isValidId(address.id) && isValidId(address.type);
    const stored = isPossible ? await this.resources.byAddress(address) : undefined;
    return stored !== undefined && maySee(caller, stored) ? stored : undefined;
  }

  async read(caller: Caller, address: Address): Promise<StoredResource> {
    const stored = await this.find(caller, address);
    if (stored === undefined) throw unknownResource(address);
    if (stored.deleted) throw new Deleted(referenceTo(address));
    return stored;
  }

  async readRevision(caller: Caller, address: Address, revision: string): Promise<HistoryEntry> {
    const stored = await this.find(caller, address);
    if (stored === undefined) throw unknownResource(address);
    const filter = { fhir: address.fhir, key: stored.key, revision: Number(revision) };
    const [entry] = /^[1-9]\d{0,8}$/.test(revision)
      ? await this.revisions.history(caller, filter, 1)
      : [];
    if (entry === undefined)
      throw new NotFound(`${referenceTo(address)} has no revision ${quoted(revision)}.`);
    if (entry.deleted) throw new Deleted(referenceTo(address));
    return entry;
  }

  async history(
    caller: Caller,
    filter: HistoryFilter,
    count: number,
    before?: number,
  ): Promise<HistoryPage> {
    demand(caller, 'read');
    const [entries, total] = await Promise.all([
      this.revisions.history(caller, filter, count + 1, before),
      this.revisions.count(caller, filter),
    ]);
    return { entries: entries.slice(0, count), total, hasMore: entries.length > count };
  }
}
