import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { AuditLog } from '../../../core/access/audit-log.js';
import { actingUser, type Caller } from '../../../core/access/permissions.js';
import { Teams } from '../../../core/access/teams/teams.js';
import { describeResource, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ChangeSet } from '../../../core/binding/change-sets/change-set.js';
import { canonicalOf } from '../../../core/binding/dependency.js';
import { Database } from '../../../core/storage/database.js';
import { NotFound, Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { Settings } from '../../../settings.js';
import { DraftReviewLoader } from '../approvals/draft-review-loader.js';
import { isWaivable, ruleOfCase, waivableRulesOf } from '../gates/problems.js';
import { ReleaseGates } from '../gates/release-gates.js';
import { ReviewSubjects } from '../review-subjects.js';
import { demandReviewText } from '../review-text.js';
import { placesOf, auditSubjectOf } from '../subject.js';
import { memberNamed } from './members.js';
import type { WaiverRow } from './waiver.entity.js';
import { WaiverRepository } from './waiver.repository.js';

export interface WaiverRequest {
  /** For one test case, `test:` and its name, or the name alone. */
  rule: string;
  reason: string;
  /** A member's canonical. Without it, the waiver is for all. */
  member?: string | undefined;
}

const refusal = (message: string): Refusal =>
  new Refusal('invalid', { code: 'business-rule', rule: 'waiver', message });

/** Lets a reviewer accept a flaw that the owners of real content accept. */
@Injectable()
export class Waivers {
  constructor(
    private readonly database: Database,
    private readonly repository: WaiverRepository,
    private readonly subjects: ReviewSubjects,
    private readonly draftReviews: DraftReviewLoader,
    private readonly gates: ReleaseGates,
    private readonly audit: AuditLog,
    private readonly teams: Teams,
    private readonly settings: Settings,
  ) {}

  /** Waiving the same again changes nothing. */
  async grant(
    caller: Caller,
    id: string,
    { rule: asked, reason, member }: WaiverRequest,
  ): Promise<WaiverRow> {
    const user = actingUser(caller, 'waive');
    demandReviewText(this.settings, reason);
    if (!isWaivable(asked))
      throw refusal(
        `${quoted(asked)} cannot be waived. Nor can approvals, open threads, missing dependencies, or CQL that does not compile.`,
      );
    const seen = await this.changeSetFor(caller, id);
    const rule = await this.brokenRule(
      seen,
      asked,
      member === undefined ? undefined : memberNamed(seen, member),
    );

    return this.database.write(async () => {
      const changeSet = await this.changeSetFor(caller, id);
      const artifact = member === undefined ? undefined : memberNamed(changeSet, member);
      const scope = { changeSetKey: changeSet.row.key, resourceKey: artifact?.key ?? null, rule };
      const granted = await this.repository.ofChangeSets([changeSet.row.key]);
      const same = granted.find((it) => it.rule === rule && it.resourceKey === scope.resourceKey);
      if (same !== undefined) return same;

      const waiver = { id: randomUUID(), ...scope, reason, user, at: new Date().toISOString() };
      await this.repository.add(waiver);
      const detail = `${rule} for ${artifact ? canonicalOf(artifact) : 'all members'}: ${reason}`;
      await this.audit.record(user, 'waive', auditSubjectOf(changeSet), detail);
      return waiver;
    });
  }

  withdraw(caller: Caller, id: string, waiverId: string): Promise<void> {
    const user = actingUser(caller, 'waive');
    return this.database.write(async () => {
      const changeSet = await this.changeSetFor(caller, id);
      const waiver = (await this.repository.ofChangeSets([changeSet.row.key])).find(
        (it) => it.id === waiverId,
      );
      if (waiver === undefined)
        throw new NotFound(`Change set ${id} has no waiver with the id ${quoted(waiverId)}.`);
      await this.repository.remove(waiver);
      await this.audit.record(user, 'withdraw-waiver', auditSubjectOf(changeSet), waiver.rule);
    });
  }

  private async changeSetFor(caller: Caller, id: string): Promise<ChangeSet> {
    const changeSet = await this.subjects.openChangeSet(caller, id);
    await this.teams.demand(caller, 'waive', placesOf(changeSet));
    return changeSet;
  }

  /** So that a slip of the pen is noticed, and nothing is waived that nobody has seen. */
  private async brokenRule(
    changeSet: ChangeSet,
    rule: string,
    member: StoredResource | undefined,
  ): Promise<string> {
    const inspections = await this.gates.inspect([await this.draftReviews.of(changeSet)]);
    const flaws = inspections
      .flatMap(({ gates }) => gates.flatMap(({ causes, waived }) => [...causes, ...waived]))
      .flatMap((problem) => problem.flaws)
      .filter(({ artifact }) => !member || artifact?.key === member.key);
    const waivable = flaws.flatMap(waivableRulesOf);
    const meant = [rule, ruleOfCase(rule)].find((it) => waivable.includes(it));
    if (meant !== undefined) return meant;
    const broken = flaws.flatMap(({ rule: own, testCase }) =>
      waivableRulesOf({ rule: own, text: '', testCase: testCase && 'CASE' }),
    );
    const who = member
      ? `${describeResource(member)} does not break`
      : `No member of change set ${changeSet.row.key} breaks`;
    const choices =
      broken.length > 0
        ? `These can be waived: ${[...new Set(broken)].join(', ')}.`
        : 'There is nothing to waive.';
    throw refusal(`${who} the rule ${quoted(rule)}. ${choices}`);
  }
}
