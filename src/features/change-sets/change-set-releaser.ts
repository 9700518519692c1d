import { Injectable } from '@nestjs/common';
import { AuditLog } from '../../core/access/audit-log.js';
import type { Caller, SignedIn } from '../../core/access/permissions.js';
import { ChangeSet } from '../../core/binding/change-sets/change-set.js';
import { ChangeSetRepository } from '../../core/binding/change-sets/change-set.repository.js';
import { counted } from '../../fhir/finding.js';
import { Releaser, type LifecycleResult, type ReleaseOptions } from '../lifecycle/index.js';
import { GuidePackages } from '../packaging/index.js';
import { auditSubjectOf, Families, Family } from '../review/index.js';
import { entriesOf } from './family-entries.js';

export type ChangeSetReleaseOptions = Pick<ReleaseOptions, 'releaseDate' | 'releaseLabel'>;

/** One transaction releases and locks every member, ends the change set, and publishes its guide's package. */
@Injectable()
export class ChangeSetReleaser {
  constructor(
    private readonly releaser: Releaser,
    private readonly families: Families,
    private readonly repository: ChangeSetRepository,
    private readonly packages: GuidePackages,
    private readonly audit: AuditLog,
  ) {}

  release(
    caller: Caller,
    id: string,
    options: ChangeSetReleaseOptions = {},
  ): Promise<LifecycleResult> {
    return this.releaser.release(caller, { changeSet: id }, options, (family) =>
      this.finish(caller, family),
    );
  }

  private async finish(caller: Caller, family: Family): Promise<void> {
    const { user } = caller as SignedIn;
    const changeSet = family.changeSet as ChangeSet;
    const row = await this.repository.update(
      { ...changeSet.row, status: 'released', endedBy: user },
      entriesOf(family),
    );
    const released = await this.repository.withEntries(row);
    await this.packages.publish(caller, released, await this.families.closureOf(family));
    const detail = `${counted(family.drafts.length, 'member')}, as ${family.digest}`;
    await this.audit.record(user, 'release-change-set', auditSubjectOf(released), detail);
  }
}
