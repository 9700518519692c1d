import { Injectable } from '@nestjs/common';
import { systemUser } from '../../core/access/permissions.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { canonicalOf } from '../../core/binding/dependency.js';
import type { Lock } from '../../core/binding/locks/lock.js';
import { LockRepository } from '../../core/binding/locks/lock.repository.js';
import type { Family, WaiverRow } from '../review/index.js';
import { outcomeCountsOf, ArtifactCases, type SuiteRun } from '../test-cases/index.js';
import { disclosureOf, hashOfDisclosure, type ReviewRecord } from './disclosure.js';
import { SigningKeys } from './keys/signing-keys.js';
import { SignatureRepository } from './signature.repository.js';
import { closureIn } from './signed-closure.js';
import { openSignature } from './signed-text.js';
import { identityOf, type ReleaseStatement } from './statement.js';

/** What a release rested on. */
export interface ReleaseGrounds extends Pick<ReviewRecord, 'releasedBy' | 'approvals'> {
  family: Family;
  waivers: readonly WaiverRow[];
  tests: readonly SuiteRun[];
}

/** `covered` is the release and its closure, by key. */
function recordOf(
  release: StoredResource,
  covered: ReadonlyMap<number, StoredResource>,
  { releasedBy, approvals, family, waivers }: ReleaseGrounds,
): Omit<ReviewRecord, 'cases'> {
  return {
    releasedBy,
    team: family.teams.ownerOf(release)?.name,
    changeSet: family.changeSet?.row.key,
    approvals,
    waivers: waivers.flatMap(({ resourceKey, rule, reason, user, at }) => {
      const artifact = covered.get(resourceKey ?? -1);
      if (resourceKey !== null && artifact === undefined) return [];
      return { rule, reason, user, at, artifact: artifact && canonicalOf(artifact) };
    }),
  };
}

/** Signs what is released or retired here. Call it in the transaction that does so. */
@Injectable()
export class ReleaseSigner {
  constructor(
    private readonly keys: SigningKeys,
    private readonly signatures: SignatureRepository,
    private readonly locks: LockRepository,
    private readonly cases: ArtifactCases,
  ) {}

  /** Works out ahead what it can, so that signing holds other writers up for less time. */
  async prepare(tests: readonly SuiteRun[]): Promise<void> {
    for (const { artifact, cases } of tests) {
      const { type, url } = artifact;
      await this.cases.bundleDigestsOf(
        cases.map(({ name, digest }) => ({ type, url, name, digest })),
      );
    }
  }

  /** Their locks must have been written. */
  async signReleases(releases: readonly StoredResource[], grounds: ReleaseGrounds): Promise<void> {
    const [sign, time] = [await this.keys.signer(), new Date().toISOString()];
    const locks = await this.locks.ofAll(releases);
    const lockOf = ({ key }: StoredResource) => locks.get(key) as Lock;
    const closures = releases.map((release) => closureIn(lockOf(release).bindings, release));
    const signed = await this.signatures.digestsSignedHere(
      closures.flat().map(({ resource }) => resource),
    );
    for (const { digest } of releases) signed.add(digest);

    for (const [index, release] of releases.entries()) {
      const closure = closures[index] ?? [];
      const all = [release, ...closure.map(({ resource }) => resource)];
      const covered = new Map(all.map((it) => [it.key, it]));
      const runs = grounds.tests.filter(({ artifact }) => covered.has(artifact.key));
      const record = recordOf(release, covered, grounds);
      const cases = await this.cases.packaged(systemUser('signing'), [release]);
      const disclosure = disclosureOf({ ...record, cases: cases.map(({ name }) => name) });
      const jws = await sign({
        kind: 'release',
        canonical: release.url === null ? undefined : canonicalOf(release),
        fhir: release.fhir,
        ...identityOf(release),
        time,
        lockDigest: lockOf(release).digest,
        closure: closure.map(({ resource, reference }) => {
          return {
            ...identityOf(resource),
            reference,
            signed: signed.has(resource.digest) || undefined,
          };
        }),
        tests: outcomeCountsOf(runs),
        cases: await this.cases.bundleDigestsOf(cases),
        approvalCount: record.approvals.length,
        flaggedCount: record.approvals.filter(({ byNewToken }) => byNewToken).length,
        waiverCount: record.waivers.length,
        _sd: [hashOfDisclosure(disclosure)],
      });
      await this.signatures.add(release, { jws, disclosure }, true);
    }
  }

  /** Only what was signed here when it was released. */
  async signRetirement(active: StoredResource, retired: StoredResource): Promise<void> {
    const own = (await this.signatures.of([active])).flat().find(({ signedHere }) => signedHere);
    if (own === undefined) return;
    const sign = await this.keys.signer();
    const jws = await sign({
      ...((await openSignature(own)).statement as ReleaseStatement),
      digest: retired.digest,
      retired: { time: new Date().toISOString(), releasedAs: active.digest },
    });
    await this.signatures.add(retired, { jws, disclosure: own.disclosure }, true);
  }
}
