import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { AuditLog } from '../../../core/access/audit-log.js';
import { actingUser, demand, type Caller } from '../../../core/access/permissions.js';
import { Teams } from '../../../core/access/teams/teams.js';
import { CanonicalResolver } from '../../../core/artifacts/canonical-resolver.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import { describeResource, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { ResourceWriter } from '../../../core/artifacts/writing/resource-writer.js';
import { ChangeSet, type ChangeSetEntry } from '../../../core/binding/change-sets/change-set.js';
import type { ChangeSetRow } from '../../../core/binding/change-sets/change-set.entities.js';
import { ChangeSetRepository } from '../../../core/binding/change-sets/change-set.repository.js';
import { Database } from '../../../core/storage/database.js';
import { Refusal } from '../../../fhir/errors.js';
import { counted } from '../../../fhir/finding.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { Settings } from '../../../settings.js';
import { isReleased, latestOf } from '../../../versioning/status.js';
import { Families } from '../families.js';
import { demandDraft } from '../preconditions.js';
import { ReviewSubjects } from '../review-subjects.js';
import { placesOf, auditSubjectOf } from '../subject.js';
import {
  blankChangeSet,
  demandValidDetails,
  withDetails,
  type ChangeSetDetails,
} from './change-set-details.js';
import { entryFor, memberNamed } from './members.js';

/** What a push knows of its guide. */
export type GuideDetails = Pick<ChangeSetRow, 'guide' | 'base' | 'version' | 'dependencies'>;

const reviewedPartOf = (
  { externals, dependencies }: ChangeSetRow,
  entries: readonly ChangeSetEntry[],
) => ({
  externals,
  dependencies,
  entries: entries.map(({ resource, change }) => `${resource.key} ${change}`).sort(),
});

const revisionsOf = (entries: readonly ChangeSetEntry[]): string[] =>
  entries.map(({ resource, revision }) => `${resource.key} ${revision}`).sort();

/** Opens, edits and closes change sets. Their review is that of any family. */
@Injectable()
export class ChangeSets {
  constructor(
    private readonly database: Database,
    private readonly repository: ChangeSetRepository,
    private readonly subjects: ReviewSubjects,
    private readonly families: Families,
    private readonly resolver: CanonicalResolver,
    private readonly resources: ResourceRepository,
    private readonly lines: VersionLines,
    private readonly writer: ResourceWriter,
    private readonly audit: AuditLog,
    private readonly teams: Teams,
    private readonly settings: Settings,
  ) {}

  open(
    caller: Caller,
    fhir: FhirRelease,
    details: ChangeSetDetails & { title: string; members?: readonly string[] | undefined },
    entries: readonly ChangeSetEntry[] = [],
    guide?: GuideDetails,
  ): Promise<ChangeSet> {
    const author = actingUser(caller, 'edit');
    demandValidDetails(details, this.settings);
    return this.database.write(async () => {
      const { key, ...blank } = blankChangeSet(author, fhir, details.title);
      const row = await this.repository.insert({ ...withDetails(blank, details), ...guide });
      const all = [
        ...entries,
        ...(await this.entriesFor(caller, new ChangeSet(row, entries), details.members ?? [])),
      ];
      const changeSet = new ChangeSet(await this.repository.update(row, all), all);
      await this.teams.demand(caller, 'edit', placesOf(changeSet));
      await this.audit.record(author, 'open-change-set', auditSubjectOf(changeSet), row.title);
      return changeSet;
    });
  }

  edit(caller: Caller, id: string, details: ChangeSetDetails): Promise<ChangeSet> {
    return this.change(caller, id, (changeSet) =>
      this.save(caller, changeSet, details, changeSet.entries),
    );
  }

  /** Each draft brings the drafts that it owns. */
  add(caller: Caller, id: string, names: readonly string[]): Promise<ChangeSet> {
    return this.change(caller, id, async (changeSet) =>
      this.addEntries(caller, changeSet, await this.entriesFor(caller, changeSet, names)),
    );
  }

  /** The draft itself stays. A team can always take its own out, whoever has the others. */
  remove(caller: Caller, id: string, name: string): Promise<ChangeSet> {
    demand(caller, 'edit');
    return this.database.write(async () => {
      const changeSet = await this.subjects.openChangeSet(caller, id);
      const member = memberNamed(changeSet, name);
      if (!(await this.teams.rules()).concerns(caller, [member]))
        await this.teams.demand(caller, 'edit', placesOf(changeSet));
      const entries = changeSet.entries.filter(({ resource }) => resource.key !== member.key);
      return this.store(caller, changeSet, {}, entries);
    });
  }

  /** Ends it without a release. */
  close(caller: Caller, id: string, { deleteDrafts = false } = {}): Promise<ChangeSet> {
    return this.change(caller, id, async (changeSet) => {
      const drafts = changeSet.members
        .map(({ resource }) => resource)
        .filter((it) => !isReleased(it));
      for (const draft of deleteDrafts ? drafts : []) await this.writer.delete(caller, draft);
      const user = actingUser(caller, 'edit');
      const row = await this.repository.update({
        ...changeSet.row,
        status: 'closed',
        endedBy: user,
      });
      await this.audit.record(user, 'close-change-set', auditSubjectOf(changeSet));
      return this.repository.withEntries(row);
    });
  }

  /** A new version takes the place of the unchanged one. Call it inside a transaction. */
  addEntries(
    caller: Caller,
    changeSet: ChangeSet,
    added: readonly ChangeSetEntry[],
  ): Promise<ChangeSet> {
    const byUrl = new Map(added.map((entry) => [entry.resource.url ?? undefined, entry]));
    const replaced = changeSet.entries.filter(
      ({ change, resource }) => change === 'unchanged' && byUrl.has(resource.url ?? ''),
    );
    const inPlaceOf = new Map(replaced.map((entry) => [entry.resource.url, entry]));
    return this.save(caller, changeSet, {}, [
      ...changeSet.entries.filter((entry) => !replaced.includes(entry)),
      ...added.map((entry) => ({
        ...entry,
        reference: inPlaceOf.get(entry.resource.url)?.reference ?? null,
      })),
    ]);
  }

  /** Writes nothing if nothing differs. Call it inside a transaction. */
  async save(
    caller: Caller,
    before: ChangeSet,
    details: ChangeSetDetails,
    entries: readonly ChangeSetEntry[],
    guide?: GuideDetails,
  ): Promise<ChangeSet> {
    const after = new ChangeSet(before.row, entries);
    await this.teams.demand(caller, 'edit', [before, after].flatMap(placesOf));
    return this.store(caller, before, details, entries, guide);
  }

  private async store(
    caller: Caller,
    before: ChangeSet,
    details: ChangeSetDetails,
    entries: readonly ChangeSetEntry[],
    guide?: GuideDetails,
  ): Promise<ChangeSet> {
    demandValidDetails(details, this.settings);
    const edited = { ...withDetails(before.row, details), ...guide };
    const isAltered = !isDeepStrictEqual(
      reviewedPartOf(edited, entries),
      reviewedPartOf(before.row, before.entries),
    );
    const isNews =
      isAltered ||
      !isDeepStrictEqual(
        [edited, revisionsOf(entries)],
        [{ ...before.row }, revisionsOf(before.entries)],
      );
    const sourcesOf = (all: readonly ChangeSetEntry[]) =>
      all.map((it) => JSON.stringify([it.reference, it.source])).sort();
    if (!isNews && isDeepStrictEqual(sourcesOf(entries), sourcesOf(before.entries))) return before;

    const row = await this.repository.update(
      { ...edited, revision: edited.revision + Number(isAltered) },
      entries,
    );
    const changeSet = new ChangeSet(row, entries);
    if (isNews) {
      const detail = `${counted(changeSet.members.length, 'member')}; externals: ${row.externals.join(' ') || 'none'}`;
      await this.audit.record(
        actingUser(caller, 'edit'),
        'update-change-set',
        auditSubjectOf(changeSet),
        detail,
      );
    }
    return changeSet;
  }

  private change(
    caller: Caller,
    id: string,
    work: (changeSet: ChangeSet) => Promise<ChangeSet>,
  ): Promise<ChangeSet> {
    demand(caller, 'edit');
    return this.database.write(async () => {
      const changeSet = await this.subjects.openChangeSet(caller, id);
      await this.teams.demand(caller, 'edit', placesOf(changeSet));
      return work(changeSet);
    });
  }

  private async entriesFor(
    caller: Caller,
    changeSet: ChangeSet,
    names: readonly string[],
  ): Promise<ChangeSetEntry[]> {
    const { fhir, key: id } = changeSet.row;
    const named: StoredResource[] = [];
    for (const name of names) {
      const [byId] = await this.resources.byReferences(fhir, [name]);
      const draft =
        byId?.deleted === false ? byId : (await this.resolver.resolve(caller, fhir, name)).artifact;
      await this.teams.demand(caller, 'edit', [draft]);
      demandDraft(draft, 'added to a change set');
      named.push(draft);
    }

    const drafts = new Map<number, StoredResource>();
    for (const family of await this.families.ofAll(named)) {
      for (const draft of family.drafts) {
        const holder = family.heldElsewhere.get(draft.key);
        if (holder === undefined) drafts.set(draft.key, draft);
        else if (holder !== id) throw new InAnotherChangeSet(draft, holder);
      }
    }
    const entries: ChangeSetEntry[] = [];
    for (const draft of drafts.values()) {
      const previous = latestOf(
        (await this.lines.get(fhir, draft.url ?? '')).versionsFor(caller).filter(isReleased),
      );
      entries.push(entryFor(draft, previous ? 'changed' : 'added', previous));
    }
    return entries;
  }
}

export class InAnotherChangeSet extends Refusal {
  constructor(draft: StoredResource, id: number) {
    super('conflict', {
      code: 'conflict',
      rule: 'in-change-set',
      message: `${describeResource(draft)} is a member of change set ${id}, and a draft is in at most one. Release or close that, or take the draft out of it.`,
    });
  }
}
