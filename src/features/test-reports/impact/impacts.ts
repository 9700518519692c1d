import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../../../core/access/permissions.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { scopeOf, type BindingScope } from '../../../core/binding/binding-scope.js';
import { Bindings } from '../../../core/binding/bindings.js';
import { ChangeSet } from '../../../core/binding/change-sets/change-set.js';
import { movingOf } from '../../../core/binding/change-sets/moving.js';
import { Dependencies } from '../../../core/binding/dependencies.js';
import { canonicalOf, neededBelow } from '../../../core/binding/dependency.js';
import type { Pin } from '../../../core/binding/manifests/pins.js';
import { VersionRules } from '../../../core/binding/matching/version-rules.js';
import { compareBytes } from '../../../versioning/comparisons.js';
import {
  demandDraft,
  demandOpen,
  Families,
  Family,
  type ReviewSubject,
} from '../../review/index.js';
import {
  CaseRepository,
  casesAmong,
  isTested,
  suitesOf,
  TestRunner,
  type RunOptions,
  type Suite,
  type TestedArtifact,
} from '../../test-cases/index.js';
import { TESTER } from '../test-reports.js';
import { impactBetween } from './effects.js';
import type { ImpactReport, SuiteImpact } from '../../../contract/impact.js';

export interface ArtifactImpact extends SuiteImpact {
  artifact: TestedArtifact;
  previous: StoredResource | undefined;
  isOutside: boolean;
}

/** One artifact's cases, on the logic as it was and as it would be. */
interface Comparison {
  before: Suite | undefined;
  after: Suite;
  isOutside: boolean;
}

/** A request's pins go before a lock, so the binder itself says what taking these versions would mean. */
const forcing = (artifacts: readonly StoredResource[]): BindingScope =>
  scopeOf(
    VersionRules.NONE.over(
      artifacts.flatMap(({ url, version }): Pin[] =>
        url && version ? [{ kind: 'force', url, version }] : [],
      ),
    ),
  );

const NOTHING_COMPARED = { changed: 0, uncompared: [], effects: [] };

/** Says whose results a draft or a change set changes, in it and in all that needs it. */
@Injectable()
export class Impacts {
  constructor(
    private readonly families: Families,
    private readonly dependencies: Dependencies,
    private readonly lines: VersionLines,
    private readonly resources: ResourceRepository,
    private readonly cases: CaseRepository,
    private readonly runner: TestRunner,
  ) {}

  /** Those whose results differ come first. */
  async of(
    caller: Caller,
    subject: ReviewSubject,
    options?: RunOptions,
  ): Promise<ArtifactImpact[]> {
    demand(caller, 'read-tests');
    if (subject instanceof ChangeSet) demandOpen(subject);
    else demandDraft(subject, 'compared with its last release');
    const family = await this.families.of(subject);
    const comparisons = [...(await this.ofMembers(family)), ...(await this.ofUsers(family))];
    const suites = comparisons.flatMap(({ before, after }) => (before ? [before, after] : []));
    const runs = await this.runner.run(suites, options);
    const impacts = comparisons.map(
      ({ before, after: { artifact, cases }, isOutside }): ArtifactImpact => {
        const [was, is] = before ? runs.splice(0, 2) : [];
        const impact =
          was && is
            ? impactBetween(was.cases, is.cases, artifact.type === 'Measure')
            : NOTHING_COMPARED;
        return { artifact, previous: before?.artifact, isOutside, total: cases.length, ...impact };
      },
    );
    const rankOf = ({ changed, total }: ArtifactImpact) => (changed > 0 ? 0 : total > 0 ? 1 : 2);
    return impacts.sort(
      (a, b) => rankOf(a) - rankOf(b) || compareBytes(a.artifact.url, b.artifact.url),
    );
  }

  async report(
    caller: Caller,
    subject: ReviewSubject,
    options?: RunOptions,
  ): Promise<ImpactReport> {
    const artifacts = (await this.of(caller, subject, options)).map(
      ({ artifact, previous, ...impact }) => ({
        ...{
          artifact: canonicalOf(artifact),
          type: artifact.type,
          name: artifact.name ?? artifact.id,
        },
        previous: previous ? canonicalOf(previous) : null,
        ...impact,
      }),
    );
    const changes = artifacts.flatMap(({ artifact, effects }) =>
      effects.flatMap((effect) => effect.changes.map((change) => ({ artifact, ...change }))),
    );
    return { changes, artifacts };
  }

  /** A Measure with no case is listed too, since nothing then says what the change does to it. */
  private async ofMembers(family: Family): Promise<Comparison[]> {
    const { dependencies } = await this.families.closureOf(family);
    const comparisons: Comparison[] = [];
    for (const after of suitesOf(family.drafts, family.cases, new Bindings(dependencies))) {
      if (after.cases.length === 0 && after.artifact.type !== 'Measure') continue;
      const previous = await this.previousOf(after.artifact, family);
      const before =
        previous && isTested(previous) ? await this.suiteOf(previous, after.cases) : undefined;
      comparisons.push({ before, after, isOutside: false });
    }
    return comparisons;
  }

  /** The latest version of each other url that has cases, if it needs any version of a draft's url. */
  private async ofUsers(family: Family): Promise<Comparison[]> {
    const [drafts, fhir] = [movingOf(family.drafts), family.drafts[0]?.fhir];
    if (fhir === undefined) return [];
    const urls = (await this.cases.urlsWithCases(fhir)).filter((url) => !drafts.has(url));
    const candidates = (await this.lines.getAll(fhir, urls))
      .flatMap((line) => line.find(TESTER, undefined) ?? [])
      .filter(isTested)
      .filter(({ status }) => status !== 'retired');
    const closures = await this.dependencies.closures(
      TESTER,
      candidates.map((source) => ({ source })),
    );
    const comparisons: Comparison[] = [];
    for (const [index, artifact] of candidates.entries()) {
      const needed = neededBelow(artifact, new Bindings(closures[index]?.dependencies ?? []));
      if (!needed.some((it) => drafts.has(it.artifact?.url ?? ''))) continue;
      // A draft outside the change may be bound to one of its drafts already.
      const taken = family.drafts.filter(({ key }) =>
        needed.some((it) => it.artifact?.key === key),
      );
      const earlier = await Promise.all(taken.map((draft) => this.previousOf(draft, family)));
      const cases = casesAmong(await this.cases.ofArtifacts([artifact]), artifact);
      comparisons.push({
        before: await this.suiteOf(artifact, cases, forcing(earlier.flatMap((it) => it ?? []))),
        after: await this.suiteOf(artifact, cases, forcing([...drafts.values()])),
        isOutside: true,
      });
    }
    return comparisons;
  }

  private async suiteOf(
    artifact: TestedArtifact,
    cases: Suite['cases'],
    scope?: BindingScope,
  ): Promise<Suite> {
    const { dependencies } = await this.dependencies.closure(TESTER, { source: artifact, scope });
    return { artifact, cases, bindings: new Bindings(dependencies) };
  }

  /** The release that its change set compares it with, or else the one before it. */
  private async previousOf(
    draft: StoredResource,
    { changeSet }: Family,
  ): Promise<StoredResource | undefined> {
    const key = changeSet?.entryOf(draft)?.previousKey;
    if (key) return (await this.resources.byKeys([key])).find(({ deleted }) => !deleted);
    return (await this.lines.get(draft.fhir, draft.url ?? '')).releaseBefore(TESTER, draft);
  }
}
