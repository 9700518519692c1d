import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../../core/access/permissions.js';
import { ResourceRepository } from '../../core/artifacts/resource.repository.js';
import { isArtifact, type StoredResource } from '../../core/artifacts/stored-resource.js';
import type { PackageDependency } from '../../core/binding/change-sets/change-set.entities.js';
import { ChangeSet } from '../../core/binding/change-sets/change-set.js';
import { ChangeSetRepository } from '../../core/binding/change-sets/change-set.repository.js';
import { canonicalOf } from '../../core/binding/dependency.js';
import { ImportedPackageRepository } from '../../core/binding/imported-packages/imported-package.repository.js';
import { compareBytes } from '../../versioning/comparisons.js';
import {
  demandChoice,
  memberNamed,
  ReviewStatuses,
  ReviewSubjects,
  WaiverRepository,
  type Problem,
  type ReviewStatus,
  placesOf,
} from '../review/index.js';
import { CaseChanges } from '../test-cases/index.js';
import type {
  ChangeSetReport,
  ChangeSetSummary,
  MemberDifference,
  MemberReport,
  PlaceReport,
  ProblemReport,
  StepReport,
  WaiverReport,
} from '../../contract/change-sets.js';
import { Teams } from '../../core/access/teams/teams.js';
import { entriesOf } from './family-entries.js';
import { pushNotesOf } from './push-notes.js';
import { WrittenParts } from './written-parts.js';

/** A member or an example, and what it is compared with. */
export interface Member extends MemberReport {
  resource: StoredResource;
  previousResource: StoredResource | undefined;
}

export interface ListOptions {
  /** `open` stands for all states before the end. */
  status?: string | undefined;
  count: number;
  ofMyTeams?: boolean | undefined;
  before?: number | undefined;
}

const STATUSES = ['open', 'released', 'closed'] as const;
const CHANGE_ORDER = ['changed', 'added', 'follows', 'vendored'];

const stepOf = ({ user, at, text }: StepReport): StepReport => ({ user, at, text });
const reportOfMember = ({ resource, previousResource, ...report }: Member): MemberReport => report;

function problemReportOf(changeSet: ChangeSet, { flaws, ...problem }: Problem): ProblemReport {
  const places = flaws.map(
    ({ text, artifact, path, position, quote, testCase, file }): PlaceReport => {
      const source = artifact && changeSet.entryOf(artifact)?.source;
      const isInText = position !== undefined || path?.endsWith('.data') === true;
      const textFile = isInText ? source?.textFile : undefined;
      const at = textFile === undefined ? undefined : position;
      return {
        message: text,
        member: artifact ? canonicalOf(artifact) : null,
        file: file ?? textFile ?? source?.file ?? null,
        path: path ?? null,
        line: at?.line ?? null,
        column: at?.column ?? null,
        quote: quote ?? null,
        testCase,
      };
    },
  );
  return { ...problem, places };
}

export function describeLacking(lacking: readonly PackageDependency[]): string[] {
  const names = lacking.map(({ name, version }) => `${name}@${version}`).join(', ');
  const what = lacking.length === 1 ? 'a package that is' : 'packages that are';
  return names === ''
    ? []
    : [
        `The guide depends on ${what} not held: ${names}. Only what its artifacts need counts. "canonry install" fetches a guide's packages.`,
      ];
}

/** Reads change sets for both APIs. */
@Injectable()
export class ChangeSetReports {
  constructor(
    private readonly teams: Teams,
    private readonly repository: ChangeSetRepository,
    private readonly subjects: ReviewSubjects,
    private readonly statuses: ReviewStatuses,
    private readonly waivers: WaiverRepository,
    private readonly resources: ResourceRepository,
    private readonly packages: ImportedPackageRepository,
    private readonly writtenParts: WrittenParts,
    private readonly caseChanges: CaseChanges,
  ) {}

  /** Newest first. */
  async list(
    caller: Caller,
    { status, count, before, ofMyTeams }: ListOptions,
  ): Promise<ChangeSet[]> {
    demand(caller, 'read-reviews');
    demandChoice('status', status, STATUSES);
    const filter = { status: STATUSES.find((it) => it === status) };
    const teams = await this.teams.rules();
    const found: ChangeSet[] = [];
    for (let last = before; found.length < count;) {
      const wanted = count - found.length;
      const rows = await this.repository.list(filter, wanted, last);
      for (const row of rows) {
        const changeSet = await this.repository.withEntries(row);
        if (ofMyTeams === undefined || teams.concerns(caller, placesOf(changeSet)) === ofMyTeams)
          found.push(changeSet);
      }
      if (rows.length < wanted) break;
      last = rows.at(-1)?.key;
    }
    return found;
  }

  async summariesOf(caller: Caller, changeSets: readonly ChangeSet[]): Promise<ChangeSetSummary[]> {
    const statuses = await this.statuses.ofAll(caller, changeSets);
    return changeSets.map((changeSet, index) =>
      summaryOfChangeSet(changeSet, statuses[index] as ReviewStatus),
    );
  }

  async report(caller: Caller, id: string): Promise<ChangeSetReport> {
    const changeSet = await this.subjects.changeSet(caller, id);
    const status = await this.statuses.of(caller, changeSet);
    const all = await this.membersOf(changeSet, status);
    const reportsOf = (problems: readonly Problem[]) =>
      problems.map((it) => problemReportOf(changeSet, it));
    return {
      ...summaryOfChangeSet(changeSet, status),
      members: all.filter(({ resource }) => isArtifact(resource)).map(reportOfMember),
      examples: all.filter(({ resource }) => !isArtifact(resource)).map(reportOfMember),
      gates: status.gates.map(({ name, met, message, causes, waived }) => ({
        name,
        met,
        message,
        problems: reportsOf(causes),
        waived: reportsOf(waived),
      })),
      warnings: [...(await this.notesOf(changeSet)), ...status.warnings],
      externalReferences: status.externals,
      waivers: await this.waiversOf(changeSet),
      approvals: status.approvals.map(stepOf),
      changeRequests: status.changeRequests.map(stepOf),
      reviewers: status.assignees,
      approvalDigest: status.approvalDigest,
    };
  }

  /** What people changed in each member. What is vendored is left out, unless it is the one asked for. */
  async differences(caller: Caller, id: string, name?: string): Promise<MemberDifference[]> {
    const changeSet = await this.subjects.changeSet(caller, id);
    const [status] = await this.statuses.ofAll(caller, [changeSet]);
    const asked = name === undefined ? undefined : memberNamed(changeSet, name);
    const differences: MemberDifference[] = [];
    for (const member of await this.membersOf(changeSet, status as ReviewStatus)) {
      if (asked ? asked.key !== member.resource.key : member.change === 'vendored') continue;
      const { changes, breakingChanges } = await this.writtenParts.differenceOf(
        member.previousResource,
        member.resource,
      );
      const cases = await this.caseChanges.of(caller, member.resource, member.previousResource);
      differences.push({ ...reportOfMember(member), changes, breakingChanges, cases });
    }
    return differences;
  }

  /** The members and the examples: what people changed comes first. */
  async membersOf(changeSet: ChangeSet, { draftReview }: ReviewStatus): Promise<Member[]> {
    const entries = (draftReview ? entriesOf(draftReview.family) : changeSet.entries).filter(
      (it) => it.change !== 'unchanged',
    );
    const earlier = await this.resources.byKeys(
      entries.flatMap(({ previousKey }) => previousKey ?? []),
    );
    const byKey = new Map(earlier.map((resource) => [resource.key, resource]));
    const members = entries.map(
      ({ resource, change, source, previousKey, previousRevision, revision }): Member => {
        const before = byKey.get(previousKey ?? 0);
        // An example is edited in place, so one that has been released is shown as it was then.
        const isPast = !isArtifact(resource) && draftReview === undefined;
        return {
          canonical: canonicalOf(resource),
          type: resource.type,
          change,
          id: resource.id,
          name: resource.title ?? resource.name,
          previous: before ? canonicalOf(before) : null,
          file: source?.file ?? null,
          filled: source?.filled ?? [],
          resource: isPast ? { ...resource, revision } : resource,
          previousResource: before && { ...before, revision: previousRevision ?? before.revision },
        };
      },
    );
    return members.sort(
      (a, b) =>
        CHANGE_ORDER.indexOf(a.change) - CHANGE_ORDER.indexOf(b.change) ||
        compareBytes(a.canonical, b.canonical),
    );
  }

  async waiversOf(changeSet: ChangeSet): Promise<WaiverReport[]> {
    const rows = await this.waivers.ofChangeSets([changeSet.row.key]);
    return rows.flatMap(({ changeSetKey, resourceKey, ...waiver }): WaiverReport[] => {
      if (resourceKey === null) return [{ ...waiver, member: null }];
      const member = changeSet.entryOf({ key: resourceKey })?.resource;
      return member ? [{ ...waiver, member: canonicalOf(member) }] : [];
    });
  }

  /** What its reviewers should know of the guide that was pushed. */
  async notesOf(changeSet: ChangeSet): Promise<string[]> {
    const { status, dependencies } = changeSet.row;
    if (status !== 'open') return [];
    const lacking =
      dependencies.length > 0 ? (await this.packages.all()).lacking(dependencies) : [];
    return [...describeLacking(lacking), ...pushNotesOf(changeSet)];
  }
}

function summaryOfChangeSet(
  { row, guide, members }: ChangeSet,
  { state }: Pick<ReviewStatus, 'state'>,
): ChangeSetSummary {
  const {
    key: id,
    title,
    description,
    fhir,
    author,
    createdAt,
    updatedAt,
    endedBy,
    externals,
  } = row;
  return {
    ...{ id, title, description, state, fhir, author, createdAt, updatedAt, endedBy, externals },
    guide: guide ? canonicalOf(guide.resource) : null,
    memberCount: members.length,
  };
}
