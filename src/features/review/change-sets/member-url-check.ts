import { Injectable } from '@nestjs/common';
import { Forbidden, type Caller } from '../../../core/access/permissions.js';
import { Teams } from '../../../core/access/teams/teams.js';
import { describeResource, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { WriteHooks, type WriteHook } from '../../../core/artifacts/writing/write-hooks.js';
import { ChangeSetRepository } from '../../../core/binding/change-sets/change-set.repository.js';
import { placesOf } from '../subject.js';

/** A member that moves to a team brings that team into its change set, which would lock the others out. */
@Injectable()
export class MemberUrlCheck implements WriteHook {
  constructor(
    private readonly changeSets: ChangeSetRepository,
    private readonly teams: Teams,
    hooks: WriteHooks,
  ) {
    hooks.register(this, 'feature');
  }

  async beforeUrlChange(draft: StoredResource, url: string | null, caller: Caller): Promise<void> {
    const teams = await this.teams.rules();
    if (teams.movesWith(draft, { url })) return;
    const changeSet = (await this.changeSets.holding([draft])).get(draft.key);
    if (changeSet !== undefined && !teams.may(caller, 'edit', placesOf(changeSet)))
      throw new Forbidden(
        `${describeResource(draft)} is a member of change set ${changeSet.row.key}, which is another team's. It must leave that before it moves to your team. To copy it, use $clone.`,
      );
  }
}
