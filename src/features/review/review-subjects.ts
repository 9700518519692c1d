import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../../core/access/permissions.js';
import { ResourceReader } from '../../core/artifacts/resource-reader.js';
import type { Address, StoredResource } from '../../core/artifacts/stored-resource.js';
import { ChangeSet } from '../../core/binding/change-sets/change-set.js';
import { ChangeSetRepository } from '../../core/binding/change-sets/change-set.repository.js';
import { NotFound, Refusal } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';

/** Names what is reviewed: an artifact, or a change set by its id. */
export type ReviewAddress = Address | { changeSet: string };

export type SubjectAt<At extends ReviewAddress> = At extends Address ? StoredResource : ChangeSet;

export function demandOpen({ row }: ChangeSet): void {
  if (row.status !== 'open')
    throw new Refusal('conflict', {
      code: 'business-rule',
      rule: 'lifecycle',
      message: `Change set ${row.key} is ${row.status}, and can no longer be changed.`,
    });
}

/** Finds the subject of a review, among what the caller may see. */
@Injectable()
export class ReviewSubjects {
  constructor(
    private readonly reader: ResourceReader,
    private readonly changeSets: ChangeSetRepository,
  ) {}

  async read<At extends ReviewAddress>(caller: Caller, address: At): Promise<SubjectAt<At>> {
    return (
      'changeSet' in address
        ? await this.changeSet(caller, address.changeSet)
        : await this.reader.read(caller, address)
    ) as SubjectAt<At>;
  }

  async changeSet(caller: Caller, id: string): Promise<ChangeSet> {
    demand(caller, 'read-reviews');
    const found = /^\d{1,9}$/.test(id) ? await this.changeSets.byKey(Number(id)) : undefined;
    if (found === undefined)
      throw new NotFound(`There is no change set with the id ${quoted(id)}.`);
    return found;
  }

  async openChangeSet(caller: Caller, id: string): Promise<ChangeSet> {
    const changeSet = await this.changeSet(caller, id);
    demandOpen(changeSet);
    return changeSet;
  }
}
