import { Injectable } from '@nestjs/common';
import type {
  CaseReport,
  LibraryCoverageReport,
  SuiteReport,
  TestReport,
} from '../../contract/test-results.js';
import { demand, systemUser, type Caller } from '../../core/access/permissions.js';
import { Bindings } from '../../core/binding/bindings.js';
import { ChangeSet } from '../../core/binding/change-sets/change-set.js';
import { Dependencies } from '../../core/binding/dependencies.js';
import { canonicalOf } from '../../core/binding/dependency.js';
import { compareBytes } from '../../versioning/comparisons.js';
import { isReleased } from '../../versioning/status.js';
import { Families, isUnderWay, type ReviewSubject } from '../review/index.js';
import {
  outcomeCountsOf,
  ArtifactCases,
  CaseRepository,
  casesAmong,
  coveredLibraries,
  isTested,
  ResultRepository,
  suitesOf,
  sumOfCoverages,
  TestRunner,
  type CoveredLibrary,
  type RunOptions,
  type SuiteRun,
  type TestedArtifact,
} from '../test-cases/index.js';
import { FamilyBindings } from './family-bindings.js';

export interface TestOptions extends RunOptions {
  /** For a release: runs its url's present cases, in place of giving the results that it has locked. */
  current?: boolean | undefined;
}

/** A result does not depend on who asks for it. */
export const TESTER = systemUser('tests');

const libraryReportOf = ({
  name,
  version,
  coverage,
  clauses,
}: CoveredLibrary): LibraryCoverageReport => ({
  name,
  version: version ?? null,
  coverage: coverage.percent,
  clauses: coverage.total,
  covered: coverage.covered,
  uncovered: clauses.flatMap(({ covered, ...clause }) => (covered ? [] : clause)),
});

/** Gives the results of the cases of an artifact or a change set, for both APIs. */
@Injectable()
export class TestReports {
  constructor(
    private readonly families: Families,
    private readonly bindings: FamilyBindings,
    private readonly dependencies: Dependencies,
    private readonly runner: TestRunner,
    private readonly artifactCases: ArtifactCases,
    private readonly cases: CaseRepository,
    private readonly results: ResultRepository,
  ) {}

  /** One for each Library and Measure. A draft's are the very runs that its gate judges. */
  async runsOf(
    caller: Caller,
    subject: ReviewSubject,
    options: TestOptions = {},
  ): Promise<SuiteRun[]> {
    demand(caller, 'read-tests');
    if (isUnderWay(subject)) {
      const family = await this.families.of(subject);
      const bindings = await this.bindings.of(family);
      return this.runner.run(suitesOf(family.drafts, family.cases, bindings), options);
    }
    const artifacts =
      subject instanceof ChangeSet ? subject.members.map(({ resource }) => resource) : [subject];
    const runs: SuiteRun[] = [];
    for (const artifact of artifacts.filter(isTested))
      runs.push(await this.runOf(caller, artifact, options));
    return runs;
  }

  /** A release that has locked no case gets its url's present ones. */
  async runOf(
    caller: Caller,
    artifact: TestedArtifact,
    options: TestOptions = {},
  ): Promise<SuiteRun> {
    demand(caller, 'read-tests');
    const locked =
      isReleased(artifact) && !options.current && (await this.artifactCases.lockedRunOf(artifact));
    if (locked) return locked;
    const cases = casesAmong(await this.cases.ofArtifacts([artifact]), artifact);
    if (cases.length === 0) return { artifact, locked: false, cases: [] };
    const { dependencies } = await this.dependencies.closure(TESTER, { source: artifact });
    const [run] = await this.runner.run(
      [{ artifact, cases, bindings: new Bindings(dependencies) }],
      options,
    );
    return run as SuiteRun;
  }

  /** The libraries that a suite's cases can reach, the artifact's own first. */
  async librariesOf({ cases }: SuiteRun): Promise<CoveredLibrary[]> {
    const libraries = cases[0] && (await this.results.librariesOf(cases[0].logicDigest));
    return libraries ? coveredLibraries(libraries, await this.results.coveredBy(cases)) : [];
  }

  async report(caller: Caller, subject: ReviewSubject, options?: TestOptions): Promise<TestReport> {
    const runs = (await this.runsOf(caller, subject, options))
      .filter(({ cases }) => cases.length > 0)
      .sort((a, b) => compareBytes(a.artifact.url, b.artifact.url));
    const [cases, artifacts, allLibraries] = [
      [] as CaseReport[][],
      [] as SuiteReport[],
      [] as CoveredLibrary[],
    ];
    for (const run of runs) {
      const libraries = await this.librariesOf(run);
      const { artifact, locked } = run;
      allLibraries.push(...libraries);
      cases.push(await this.caseReportsOf(run));
      artifacts.push({
        ...{
          artifact: canonicalOf(artifact),
          type: artifact.type,
          name: artifact.name ?? artifact.id,
          locked,
        },
        ...outcomeCountsOf([run]),
        coverage: sumOfCoverages(libraries).percent,
        libraries: libraries.map(libraryReportOf),
      });
    }
    const coverage = sumOfCoverages(allLibraries).percent;
    return { ...outcomeCountsOf(runs), coverage, cases: cases.flat(), artifacts };
  }

  private async caseReportsOf({ artifact, cases }: SuiteRun): Promise<CaseReport[]> {
    const descriptions = await this.cases.descriptionsOf(cases);
    return cases.map(({ name, file, verdict }, index) => ({
      artifact: canonicalOf(artifact),
      name,
      description: descriptions[index] ?? null,
      file: file ?? null,
      ...verdict,
      error: verdict.error ?? null,
    }));
  }
}
