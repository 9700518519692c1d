import { Injectable } from '@nestjs/common';
import type { CaseChange } from '../../../contract/differences.js';
import { may, type Caller } from '../../../core/access/permissions.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { chunksOf } from '../../../core/storage/session.js';
import { ArtifactCases } from '../artifact-cases.js';
import { CaseRepository } from '../storage/case.repository.js';
import { isTested, type ListedCase } from '../test-case.js';
import { caseChangeOf } from './case-change.js';

type NamedContent = Pick<ListedCase, 'name' | 'digest'>;

const CHANGE_ORDER = ['removed', 'changed', 'added'];

/** Compares an artifact's cases with those that an earlier release has locked. */
@Injectable()
export class CaseChanges {
  constructor(
    private readonly repository: CaseRepository,
    private readonly artifactCases: ArtifactCases,
  ) {}

  /** What weakens a suite comes first. With no earlier release, all cases are added. */
  async of(
    caller: Caller,
    artifact: StoredResource,
    previous: StoredResource | undefined,
  ): Promise<CaseChange[]> {
    const locked = previous && (await this.artifactCases.lockedIn(previous));
    return this.since(caller, artifact, locked ?? []);
  }

  /** As `of`, from any earlier cases. */
  async since(
    caller: Caller,
    artifact: StoredResource,
    earlier: readonly NamedContent[],
  ): Promise<CaseChange[]> {
    if (!isTested(artifact) || !may(caller, 'read-tests')) return [];
    const byName = (cases: readonly NamedContent[]) => new Map(cases.map((it) => [it.name, it]));
    const [before, after] = [byName(earlier), byName(await this.artifactCases.of(artifact))];
    const names = [...new Set([...before.keys(), ...after.keys()])].filter(
      (name) => before.get(name)?.digest !== after.get(name)?.digest,
    );
    const changes: CaseChange[] = [];
    for (const batch of chunksOf(names, 100)) {
      const contentsIn = async (cases: ReadonlyMap<string, NamedContent>) => {
        const listed = batch.flatMap((name) => cases.get(name) ?? []);
        const contents = await this.repository.contentsOf(listed);
        return new Map(listed.map(({ name }, index) => [name, contents[index]]));
      };
      const [from, to] = [await contentsIn(before), await contentsIn(after)];
      changes.push(...batch.map((name) => caseChangeOf(name, from.get(name), to.get(name))));
    }
    return changes.sort((a, b) => CHANGE_ORDER.indexOf(a.change) - CHANGE_ORDER.indexOf(b.change));
  }
}
