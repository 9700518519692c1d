import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { CaseVerdict } from '../../contract/test-results.js';
import { may, type Caller } from '../../core/access/permissions.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { LockRepository } from '../../core/binding/locks/lock.repository.js';
import type { TestCaseContent } from '../../core/evaluation/test-case.js';
import { digestOf } from '../../fhir/digest.js';
import type { Resource } from '../../fhir/json.js';
import { isReleased } from '../../versioning/status.js';
import { bundleOfCase } from './forms/bundle-of-case.js';
import type { SuiteRun } from './running/suite.js';
import { CaseRepository } from './storage/case.repository.js';
import { ResultRepository } from './storage/result.repository.js';
import { casesAmong, isTested, type ListedCase, type TestedArtifact } from './test-case.js';

export type PackagedCase = Pick<TestedArtifact, 'type' | 'url'> &
  Pick<ListedCase, 'name' | 'digest'>;

const BUNDLE_DIGESTS_KEPT = 10_000;

/** Says which cases an artifact has: those that its release has locked, or those of its url. */
@Injectable()
export class ArtifactCases {
  private readonly bundleDigests = new LRUCache<string, string>({ max: BUNDLE_DIGESTS_KEPT });

  constructor(
    private readonly cases: CaseRepository,
    private readonly results: ResultRepository,
    private readonly locks: LockRepository,
  ) {}

  /** Call it in the releasing transaction, with the results that passed the gate. */
  async lock(runs: readonly SuiteRun[]): Promise<void> {
    for (const { artifact, cases } of runs) await this.cases.lock(artifact, cases);
  }

  /** Nothing if the release has locked no case. */
  async lockedRunOf(artifact: TestedArtifact): Promise<SuiteRun | undefined> {
    const locked = (await this.cases.lockedIn([artifact])).get(artifact.key);
    if (locked === undefined) return undefined;
    const verdicts = await this.results.verdictsOf(locked);
    const cases = locked.map((it, index) => ({ ...it, verdict: verdicts[index] as CaseVerdict }));
    return { artifact, locked: true, cases };
  }

  /** Nothing for a draft, and for a release that was made elsewhere or before cases were locked. */
  async lockedIn(release: StoredResource): Promise<ListedCase[] | undefined> {
    if (!isTested(release) || !isReleased(release)) return undefined;
    const locked = (await this.cases.lockedIn([release])).get(release.key);
    return locked ?? ((await this.locks.draftDigestOf(release)) ? [] : undefined);
  }

  async of(artifact: TestedArtifact): Promise<ListedCase[]> {
    return (
      (await this.lockedIn(artifact)) ??
      casesAmong(await this.cases.ofArtifacts([artifact]), artifact)
    );
  }

  /** As `of`, but a release that has locked none gets its url's present ones. */
  async runnableOn(artifact: TestedArtifact): Promise<ListedCase[]> {
    const own = await this.of(artifact);
    return own.length > 0 ? own : casesAmong(await this.cases.ofArtifacts([artifact]), artifact);
  }

  /** The cases of some artifacts, for a package. They are visible as a draft is. */
  async packaged(caller: Caller, artifacts: readonly StoredResource[]): Promise<PackagedCase[]> {
    const found = new Map<string, PackagedCase>();
    for (const artifact of may(caller, 'read-tests') ? artifacts.filter(isTested) : []) {
      const { type, url } = artifact;
      // Of two versions of one url, the nearer one's case counts.
      for (const { name, digest } of await this.of(artifact))
        if (!found.has(`${url} ${name}`)) found.set(`${url} ${name}`, { type, url, name, digest });
    }
    return [...found.values()];
  }

  /** The digests of `bundlesOf`. They are remembered, so that a release can have them before its turn to write. */
  async bundleDigestsOf(cases: readonly PackagedCase[]): Promise<string[]> {
    const keys = cases.map(({ type, url, name, digest }) =>
      JSON.stringify([type, url, name, digest]),
    );
    const known = keys.flatMap((key) => this.bundleDigests.get(key) ?? []);
    if (known.length === cases.length) return known;
    const digests = (await this.bundlesOf(cases)).map(digestOf);
    keys.forEach((key, index) => this.bundleDigests.set(key, digests[index]));
    return digests;
  }

  /** Each as a Bundle that a push reads back. */
  async bundlesOf(cases: readonly PackagedCase[]): Promise<Resource[]> {
    const contents = await this.cases.contentsOf(cases);
    return cases.map((it, index) => bundleOfCase(it.name, contents[index] as TestCaseContent, it));
  }
}
