import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { systemUser } from '../../core/access/permissions.js';
import { ResourceRepository } from '../../core/artifacts/resource.repository.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { scopeOf } from '../../core/binding/binding-scope.js';
import { Dependencies } from '../../core/binding/dependencies.js';
import type { Closure } from '../../core/binding/dependency.js';
import { movingOf, Referrers } from '../../core/binding/referrers.js';
import { isReleased } from '../../versioning/status.js';

// What belongs to a family, and what it needs, does not depend on who is asking.
const ALL_SEEING = systemUser('review');

/** The same in whatever order the parts come. */
export const digestOfParts = (parts: readonly string[]): string =>
  createHash('sha256').update(parts.toSorted().join()).digest('hex');

/** An artifact and all that it owns, at any depth. They are reviewed and released as one. */
export class Family {
  /** The root comes first. */
  constructor(readonly members: readonly StoredResource[]) {}

  get root(): StoredResource {
    return this.members[0] as StoredResource;
  }

  get drafts(): StoredResource[] {
    return this.members.filter((member) => !isReleased(member));
  }

  /** Of all the members' content. An artifact that owns nothing has its own. */
  get digest(): string {
    return this.members.length === 1
      ? this.root.digest
      : digestOfParts(this.members.map(({ digest }) => digest));
  }

  /** Changes with every edit of a member, even one that puts earlier content back. */
  get basis(): string {
    return digestOfParts(
      this.members.map(({ key, revision, digest }) => `${key} ${revision} ${digest}`),
    );
  }
}

@Injectable()
export class Families {
  // A Family is one reading, so its approvals, gates and digest all go by one walk.
  private readonly closures = new WeakMap<Family, Promise<Closure>>();

  constructor(
    private readonly dependencies: Dependencies,
    private readonly referrers: Referrers,
    private readonly resources: ResourceRepository,
  ) {}

  async of(root: StoredResource): Promise<Family> {
    return (await this.ofAll([root]))[0] as Family;
  }

  async ofAll(roots: readonly StoredResource[]): Promise<Family[]> {
    const families = await this.referrers.familiesOf(ALL_SEEING, roots);
    // A lock gives its members as they were, and the lifecycle acts on them as they are.
    const children = families.flatMap((members) => members.slice(1).map(({ key }) => key));
    const now = new Map((await this.resources.byKeys(children)).map((row) => [row.key, row]));
    return families.map(([root, ...owned]) => {
      const kept = owned.flatMap(({ key }) => now.get(key) ?? []).filter(({ deleted }) => !deleted);
      return new Family([root as StoredResource, ...kept]);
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

  private walk(families: readonly Family[]): Promise<Closure[]> {
    return this.dependencies.closures(
      ALL_SEEING,
      families.map(({ root, members }) => ({
        source: root,
        scope: { ...scopeOf(), moving: movingOf(members) },
      })),
      { withValidation: true, showsRetirement: true },
    );
  }
}
