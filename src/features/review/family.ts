import { TeamRules, type Located } from '../../core/access/teams/team-rules.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { ChangeSet } from '../../core/binding/change-sets/change-set.js';
import { sha256 } from '../../fhir/digest.js';
import { isReleased } from '../../versioning/status.js';
import { isPresent, type CaseRow } from '../test-cases/index.js';
import { placesOf, type ReviewSubject } from './subject.js';

/** The same in whatever order the parts come. */
export const digestOfParts = (parts: readonly string[]): string => sha256(parts.toSorted().join());

/** What a family has beside its members. */
export interface FamilyDetails {
  /** The change set whose members these are. */
  changeSet?: ChangeSet | undefined;
  /** The members that no other member owns. Without a change set, that is the first. */
  roots?: readonly StoredResource[] | undefined;
  /** By a draft's key, another change set that has it. */
  heldElsewhere?: ReadonlyMap<number, number> | undefined;
  /** The test cases of its drafts' urls, with those that were removed since the last release. */
  cases?: readonly CaseRow[] | undefined;
  teams?: TeamRules | undefined;
}

/**
 * What is reviewed and released as one: an artifact, or the members of a change set, with all that
 * they own at any depth.
 */
export class Family {
  readonly changeSet: ChangeSet | undefined;
  readonly roots: readonly StoredResource[];
  readonly heldElsewhere: ReadonlyMap<number, number>;
  readonly drafts: readonly StoredResource[];
  readonly cases: readonly CaseRow[];
  readonly teams: TeamRules;

  constructor(
    readonly members: readonly StoredResource[],
    {
      changeSet,
      roots = members.slice(0, 1),
      heldElsewhere = new Map(),
      cases = [],
      teams = new TeamRules(),
    }: FamilyDetails = {},
  ) {
    [this.changeSet, this.roots, this.heldElsewhere] = [changeSet, roots, heldElsewhere];
    [this.cases, this.teams] = [cases, teams];
    this.drafts = members.filter((member) => !isReleased(member));
  }

  /** What the steps of its review are recorded on. */
  get subject(): ReviewSubject {
    return this.changeSet ?? (this.members[0] as StoredResource);
  }

  /** All that can have comments and steps, the subject first. */
  get reviewed(): ReviewSubject[] {
    return this.changeSet ? [this.changeSet, ...this.drafts] : [...this.drafts];
  }

  /** Of the content of all its members and cases. An artifact with no child and no case has its own. */
  get digest(): string {
    const digests = [...this.members.map(({ digest }) => digest), ...this.caseDigests];
    if (this.changeSet)
      return digestOfParts([...digests, `externals ${this.changeSet.row.externals.join(' ')}`]);
    return digests.length === 1 ? (digests[0] as string) : digestOfParts(digests);
  }

  /** Changes with every edit of a member, even one that puts earlier content back. */
  get basis(): string {
    return digestOfParts([
      ...this.members.map(({ key, revision, digest }) => `${key} ${revision} ${digest}`),
      ...this.caseDigests,
      ...(this.changeSet ? [`change set ${this.changeSet.row.revision}`] : []),
    ]);
  }

  /** It is someone else's, so it is released with the version and the content that it came with. */
  isVendored(draft: StoredResource): boolean {
    return this.changeSet?.changeOf(draft) === 'vendored';
  }

  /** The urls whose teams review it. */
  get places(): Located[] {
    return [...this.drafts, ...(this.changeSet ? placesOf(this.changeSet) : [])];
  }

  /** All but the vendored drafts of no team. Their teams say who releases it, and with how many approvals. */
  get ownDrafts(): StoredResource[] {
    return this.drafts.filter((draft) => !this.isVendored(draft) || this.teams.ownerOf(draft));
  }

  private get caseDigests(): string[] {
    return this.cases
      .filter(isPresent)
      .map(({ url, name, digest }) => JSON.stringify([url, name, digest]));
  }
}
