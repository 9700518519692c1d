import { Injectable } from '@nestjs/common';
import type { CaseChange } from '../../contract/differences.js';
import type { Caller } from '../../core/access/permissions.js';
import { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import { ResourceRepository } from '../../core/artifacts/resource.repository.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { canonicalOf } from '../../core/binding/dependency.js';
import { digestOf } from '../../fhir/digest.js';
import type { RevisedResource } from '../review/index.js';
import { CaseChanges } from '../test-cases/index.js';
import { WrittenParts } from './written-parts.js';

export interface RevisedMember {
  canonical: string;
  resource: StoredResource;
  /** At the revision that was reviewed. Nothing if it has joined since. */
  reviewed: StoredResource | undefined;
  /** It follows if only tools have changed it, as when its ELM was made again. */
  change: 'added' | 'changed' | 'follows';
  caseChanges: CaseChange[];
}

/** Says how each member differs from what a reviewer saw of it. */
@Injectable()
export class RevisedMembers {
  constructor(
    private readonly resources: ResourceRepository,
    private readonly bodies: ResourceBodies,
    private readonly writtenParts: WrittenParts,
    private readonly cases: CaseChanges,
  ) {}

  async of(caller: Caller, revised: readonly RevisedResource[]): Promise<RevisedMember[]> {
    const earlier = await this.resources.byKeys(revised.flatMap(({ then }) => then?.key ?? []));
    const byKey = new Map(earlier.map((resource) => [resource.key, resource]));
    const members: RevisedMember[] = [];
    for (const { resource, then } of revised) {
      const stored = byKey.get(then?.key ?? 0);
      const reviewed = then && stored && { ...stored, revision: then.revision };
      const caseChanges = then ? await this.cases.since(caller, resource, then.cases) : [];
      const change = reviewed ? await this.changeOf(reviewed, resource, caseChanges) : 'added';
      members.push({ canonical: canonicalOf(resource), resource, reviewed, change, caseChanges });
    }
    return members;
  }

  private async changeOf(
    reviewed: StoredResource,
    present: StoredResource,
    caseChanges: readonly CaseChange[],
  ): Promise<'changed' | 'follows'> {
    if (caseChanges.length > 0) return 'changed';
    const [before, after] = [
      await this.writtenDigestOf(reviewed),
      await this.writtenDigestOf(present),
    ];
    return before === after ? 'follows' : 'changed';
  }

  private async writtenDigestOf(revision: StoredResource): Promise<string> {
    return digestOf(this.writtenParts.of(await this.bodies.resourceOf(revision), revision.fhir));
  }
}
