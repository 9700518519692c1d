import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { systemUser } from '../access/permissions.js';
import { isArtifact, type StoredResource } from '../artifacts/stored-resource.js';
import { Dependencies } from '../dependencies/dependencies.js';
import type { Closure } from '../dependencies/dependency.js';
import { VersionRules } from '../dependencies/version-rules.js';
import { isReleased } from '../versioning/status.js';
import { isNeeded } from './needs.js';

// What belongs to a family, and what it needs, does not depend on who is asking.
const ALL_SEEING = systemUser('review');

const sha256 = (parts: readonly string[]): string =>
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
      : sha256(this.members.map(({ digest }) => digest));
  }

  /** Changes with every edit of a member, even one that puts earlier content back. */
  get basis(): string {
    return sha256(this.members.map(({ key, revision, digest }) => `${key} ${revision} ${digest}`));
  }
}

@Injectable()
export class Families {
  constructor(private readonly dependencies: Dependencies) {}

  async of(root: StoredResource): Promise<Family> {
    return (await this.ofAll([root]))[0] as Family;
  }

  async ofAll(roots: readonly StoredResource[]): Promise<Family[]> {
    const closures = await this.dependencies.closures(ALL_SEEING, roots, {
      through: ({ owned, artifact }) => owned && artifact !== undefined && isArtifact(artifact),
    });
    return closures.map(({ members }) => new Family(members));
  }

  /** All that each family needs. Inside a family, a member's bare url means that member. */
  closuresOf(families: readonly Family[]): Promise<Closure[]> {
    const rules = families.map(({ members }) =>
      VersionRules.NONE.over(
        members.flatMap(({ url, version }) =>
          url === null ? [] : { kind: 'default' as const, url, version },
        ),
      ),
    );
    return this.dependencies.closures(
      ALL_SEEING,
      families.map(({ root }) => root),
      { rules, through: isNeeded },
    );
  }
}
