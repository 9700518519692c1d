import { Injectable } from '@nestjs/common';
import { systemUser } from '../../core/access/permissions.js';
import { Teams } from '../../core/access/teams/teams.js';
import { ResourceRepository } from '../../core/artifacts/resource.repository.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { scopeOf } from '../../core/binding/binding-scope.js';
import { ChangeSet } from '../../core/binding/change-sets/change-set.js';
import { ChangeSetRepository } from '../../core/binding/change-sets/change-set.repository.js';
import { movingOf } from '../../core/binding/change-sets/moving.js';
import { Dependencies } from '../../core/binding/dependencies.js';
import type { Closure } from '../../core/binding/dependency.js';
import { Referrers, type Origin } from '../../core/binding/referrers.js';
import { groupedBy } from '../../fhir/grouping.js';
import { isReleased } from '../../versioning/status.js';
import { CaseRepository } from '../test-cases/index.js';
import { Family } from './family.js';
import type { ReviewSubject } from './subject.js';

// What belongs to a family, and what it needs, does not depend on who is asking.
const ALL_SEEING = systemUser('review');

const lineOf = ({ fhir, url }: { fhir: string; url: string | null }): string =>
  `${fhir} ${url ?? ''}`;

const membersOf = (ownerships: readonly StoredResource[][]): StoredResource[] => [
  ...new Map(ownerships.flat().map((member) => [member.key, member])).values(),
];

/** Of artifacts that each come with what they own, those that no other one owns. In a circle, the first. */
function rootsAmong(ownerships: readonly StoredResource[][]): StoredResource[] {
  const owned = new Set(ownerships.flatMap((members) => members.slice(1).map(({ key }) => key)));
  const isOwned = ([head]: StoredResource[]) => Number(owned.has(head?.key ?? 0));
  const covered = new Set<number>();
  return ownerships
    .toSorted((a, b) => isOwned(a) - isOwned(b))
    .flatMap((members) => {
      const head = members[0] as StoredResource;
      if (covered.has(head.key)) return [];
      for (const { key } of members) covered.add(key);
      return head;
    });
}

@Injectable()
export class Families {
  // A Family is one reading, so its approvals, gates and digest all go by one walk.
  private readonly closures = new WeakMap<Family, Promise<Closure>>();

  constructor(
    private readonly dependencies: Dependencies,
    private readonly referrers: Referrers,
    private readonly resources: ResourceRepository,
    private readonly changeSets: ChangeSetRepository,
    private readonly cases: CaseRepository,
    private readonly teams: Teams,
  ) {}

  async of(subject: ReviewSubject): Promise<Family> {
    return (await this.ofAll([subject]))[0] as Family;
  }

  async ofAll(subjects: readonly ReviewSubject[]): Promise<Family[]> {
    const heads = subjects.map((subject): Origin[] =>
      subject instanceof ChangeSet
        ? subject.members.map(({ resource }) => ({
            source: resource,
            scope: { ...scopeOf(), changeSet: subject, moving: subject.moving },
          }))
        : [{ source: subject }],
    );
    const ownerships = await this.withOwned(heads.flat());
    const drafts = ownerships.flat().filter((it) => !isReleased(it));
    const holders = await this.changeSets.keysHolding(drafts);
    const cases = groupedBy(await this.cases.ofArtifacts(drafts), lineOf);
    const teams = await this.teams.rules();

    return subjects.map((subject, index) => {
      const own = ownerships.splice(0, heads[index]?.length);
      const members = membersOf(own);
      const changeSet = subject instanceof ChangeSet ? subject : undefined;
      const elsewhere = members.flatMap(({ key }): [number, number][] => {
        const holder = holders.get(key);
        return holder === undefined || holder === changeSet?.row.key ? [] : [[key, holder]];
      });
      return new Family(members, {
        changeSet,
        teams,
        roots: rootsAmong(own),
        heldElsewhere: new Map(elsewhere),
        cases: [...new Set(members.filter((it) => !isReleased(it)).map(lineOf))].flatMap(
          (line) => cases.get(line) ?? [],
        ),
      });
    });
  }

  /** Several artifacts and all that they own, as one. The first stays first. */
  async joined(heads: readonly StoredResource[]): Promise<Family> {
    const ownerships = await this.withOwned(heads.map((source) => ({ source })));
    return new Family(membersOf(ownerships), {
      roots: rootsAmong(ownerships),
      teams: await this.teams.rules(),
    });
  }

  async closureOf(family: Family): Promise<Closure> {
    return (await this.closuresOf([family]))[0] as Closure;
  }

  /** All that a release of each family would lock. After a write, read the family again. */
  closuresOf(families: readonly Family[]): Promise<Closure[]> {
    const unwalked = families.filter((family) => !this.closures.has(family));
    if (unwalked.length > 0) {
      const walking = this.walk(unwalked);
      for (const [index, family] of unwalked.entries()) {
        const closure = walking.then((closures) => closures[index] as Closure);
        this.closures.set(family, closure);
      }
    }
    return Promise.all(families.map((family) => this.closures.get(family) as Promise<Closure>));
  }

  private async withOwned(heads: readonly Origin[]): Promise<StoredResource[][]> {
    const ownerships = await this.referrers.familiesOf(ALL_SEEING, heads);
    // A lock gives its members as they were, and the lifecycle acts on them as they are.
    const children = ownerships.flatMap((members) => members.slice(1).map(({ key }) => key));
    const now = new Map((await this.resources.byKeys(children)).map((row) => [row.key, row]));
    return ownerships.map(([head, ...owned]) => [
      head as StoredResource,
      ...owned.flatMap(({ key }) => now.get(key) ?? []).filter(({ deleted }) => !deleted),
    ]);
  }

  private walk(families: readonly Family[]): Promise<Closure[]> {
    return this.dependencies.jointClosures(
      ALL_SEEING,
      families.map(({ roots, members, changeSet }) => {
        const moving = new Map([...movingOf(members), ...(changeSet?.moving ?? [])]);
        return roots.map((source) => ({ source, scope: { ...scopeOf(), changeSet, moving } }));
      }),
      { withValidation: true, showsRetirement: true },
    );
  }
}
