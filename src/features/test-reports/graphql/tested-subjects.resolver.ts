import { Args, Context, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import { given, type Optional } from '../../../api/graphql/arguments.js';
import { PRICES } from '../../../api/graphql/prices.js';
import { RequestContext, type ArtifactSource } from '../../../api/graphql/request-context.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import { may } from '../../../core/access/permissions.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { ChangeSetType } from '../../change-sets/graphql/change-set.types.js';
import { isUnderWay } from '../../review/index.js';
import { CaseChangeType } from '../../test-cases/graphql/test-case.types.js';
import { CaseChanges, isTested } from '../../test-cases/index.js';
import { Impacts } from '../impact/impacts.js';
import { TestReports } from '../test-reports.js';
import { ImpactType } from './impact.types.js';
import { asSuiteType, TestSuiteType } from './test-suite.types.js';

const IMPACT =
  'For each Library and Measure in it, or that needs it: whose results differ from those of the last release.';

@Resolver(() => Artifact)
export class ArtifactTestsResolver {
  constructor(
    private readonly reports: TestReports,
    private readonly impacts: Impacts,
    private readonly changes: CaseChanges,
    private readonly lines: VersionLines,
  ) {}

  @ResolveField(() => TestSuiteType, {
    nullable: true,
    description:
      'Of a Library or a Measure, for a caller who may see drafts. Cases that have no result yet are run.',
    complexity: PRICES.tests,
  })
  async testSuite(
    @Parent() source: ArtifactSource,
    @Context() { caller }: RequestContext,
    @Args('current', {
      type: () => Boolean,
      nullable: true,
      description: "For a release: its url's present cases, and not those that it has locked.",
    })
    current: Optional<boolean>,
  ): Promise<TestSuiteType | undefined> {
    if (source.contained || !isTested(source) || !may(caller, 'read-tests')) return undefined;
    return asSuiteType(await this.reports.runOf(caller, source, given({ current })));
  }

  @ResolveField(() => [ImpactType], {
    description: `${IMPACT} Empty unless it is a draft.`,
    complexity: PRICES.tests,
  })
  async impact(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<ImpactType[]> {
    if (source.contained || !isUnderWay(source)) return [];
    return context.counted(await this.impacts.of(context.caller, source));
  }

  @ResolveField(() => [CaseChangeType], {
    description: 'Its test cases that differ from those of the release before it.',
    complexity: PRICES.analysis,
  })
  async caseChanges(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<CaseChangeType[]> {
    if (source.contained || !isTested(source)) return [];
    const previous = (await this.lines.get(source.fhir, source.url)).releaseBefore(
      context.caller,
      source,
    );
    return context.counted(await this.changes.of(context.caller, source, previous));
  }
}

@Resolver(() => ChangeSetType)
export class ChangeSetTestsResolver {
  constructor(
    private readonly reports: TestReports,
    private readonly impacts: Impacts,
  ) {}

  @ResolveField(() => [TestSuiteType], {
    description: 'Of its members that have test cases. Cases that have no result yet are run.',
    complexity: PRICES.tests,
  })
  async testSuites(
    @Parent() { changeSet }: ChangeSetType,
    @Context() context: RequestContext,
  ): Promise<TestSuiteType[]> {
    const runs = await this.reports.runsOf(context.caller, changeSet);
    return context.counted(runs.filter(({ cases }) => cases.length > 0).map(asSuiteType));
  }

  @ResolveField(() => [ImpactType], {
    description: `${IMPACT} Empty once it has ended.`,
    complexity: PRICES.tests,
  })
  async impact(
    @Parent() { changeSet }: ChangeSetType,
    @Context() context: RequestContext,
  ): Promise<ImpactType[]> {
    return isUnderWay(changeSet)
      ? context.counted(await this.impacts.of(context.caller, changeSet))
      : [];
  }
}
