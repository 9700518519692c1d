import {
  Args,
  Context,
  Int,
  Mutation,
  Parent,
  Query,
  ResolveField,
  Resolver,
} from '@nestjs/graphql';
import { AddressArgs, addressOf, given, type Optional } from '../../../api/graphql/arguments.js';
import { PRICES } from '../../../api/graphql/prices.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { JsonScalar } from '../../../api/graphql/scalars.js';
import { Allow } from '../../../api/http/allow.js';
import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import { ownEntry, type Resource } from '../../../fhir/json.js';
import { TestCaseType } from '../../test-cases/graphql/test-case.types.js';
import {
  CaseRepository,
  ResultRepository,
  sumOfCoverages,
  TestRunner,
  type CaseRun,
  type CoveredLibrary,
  type SuiteRun,
} from '../../test-cases/index.js';
import { ResultAcceptor } from '../result-acceptor.js';
import { TestReports } from '../test-reports.js';
import {
  DefinitionValueType,
  TestCaseResultType,
  TestCoverageType,
  TestedLibraryType,
  TestProgressType,
  TestSuiteType,
} from './test-suite.types.js';

const BYTES_PER_CLAUSE = 60;

const only = (description: string) => ({ type: () => String, nullable: true, description });

@Resolver(() => TestSuiteType)
export class TestSuiteResolver {
  // The coverage and the libraries go by one reading.
  private readonly known = new WeakMap<SuiteRun, Promise<CoveredLibrary[]>>();

  constructor(
    private readonly reports: TestReports,
    private readonly acceptor: ResultAcceptor,
    private readonly reader: ResourceReader,
    private readonly runner: TestRunner,
  ) {}

  @Query(() => TestProgressType, {
    description: 'Of the test cases that this server is running now.',
  })
  @Allow('read-tests')
  testProgress(): TestProgressType {
    return this.runner.progress;
  }

  @Mutation(() => [String], {
    description:
      'Makes what cases give on a Library or a Measure what they expect, and gives their names.',
    complexity: PRICES.tests,
  })
  @Allow('edit')
  async acceptTestResults(
    @Context() { caller }: RequestContext,
    @Args() args: AddressArgs,
    @Args('names', {
      type: () => [String],
      nullable: true,
      description: 'By default, every case that fails or expects nothing.',
    })
    names: Optional<string[]>,
    @Args('digest', only("Refuse unless this is still the suite's digest."))
    digest: Optional<string>,
  ): Promise<string[]> {
    return this.acceptor.accept(
      caller,
      await this.reader.read(caller, addressOf(args)),
      given({ names, digest }),
    );
  }

  @ResolveField(() => [TestCaseResultType], { description: 'In the order of their names.' })
  cases(
    @Parent() { run }: TestSuiteType,
    @Context() context: RequestContext,
    @Args('name', only('Only this one.')) name: Optional<string>,
  ): TestCaseResultType[] {
    const cases = run.cases.filter((it) => (name ?? it.name) === it.name);
    return context.counted(cases.map((it) => ({ name: it.name, ...it.verdict, run: it })));
  }

  @ResolveField(() => TestCoverageType)
  async coverage(@Parent() { run }: TestSuiteType): Promise<TestCoverageType> {
    return sumOfCoverages(await this.librariesOf(run));
  }

  @ResolveField(() => [TestedLibraryType], { description: "The artifact's own comes first." })
  async libraries(
    @Parent() { run }: TestSuiteType,
    @Context() context: RequestContext,
    @Args('id', only('Only this one.')) id: Optional<string>,
  ): Promise<TestedLibraryType[]> {
    const libraries = (await this.librariesOf(run)).filter((it) => (id ?? it.id) === it.id);
    for (const { cql, clauses } of libraries)
      context.spendBytes(cql.length + BYTES_PER_CLAUSE * clauses.length);
    return libraries;
  }

  private librariesOf(run: SuiteRun): Promise<CoveredLibrary[]> {
    const libraries = this.known.get(run) ?? this.reports.librariesOf(run);
    this.known.set(run, libraries);
    return libraries;
  }
}

@Resolver(() => TestCaseResultType)
export class TestCaseResultResolver {
  constructor(
    private readonly cases: CaseRepository,
    private readonly results: ResultRepository,
  ) {}

  @ResolveField(() => TestCaseType)
  async case(
    @Parent() { run }: TestCaseResultType,
    @Context() context: RequestContext,
  ): Promise<TestCaseType> {
    const description = await context.batched('test-descriptions', run, (all) =>
      this.cases.descriptionsOf(all),
    );
    return { ...run, id: run.key?.toString(), description };
  }

  @ResolveField(() => [DefinitionValueType], {
    description: 'Every definition that was evaluated, in any library.',
  })
  async definitions(
    @Parent() { run }: TestCaseResultType,
    @Context() context: RequestContext,
  ): Promise<DefinitionValueType[]> {
    return context.counted((await this.detailsOf(run, context)).definitions);
  }

  @ResolveField(() => JsonScalar, {
    nullable: true,
    description: "The MeasureReport, or a Library's values as a Parameters resource.",
  })
  async output(
    @Parent() { run }: TestCaseResultType,
    @Context() context: RequestContext,
  ): Promise<Resource | undefined> {
    const { output } = await this.detailsOf(run, context);
    context.spendBytes(JSON.stringify(output ?? null).length);
    return output;
  }

  @ResolveField(() => [Int], {
    description: "The positions in one library's clauses that this case has covered.",
  })
  async coveredClauses(
    @Parent() { run }: TestCaseResultType,
    @Context() context: RequestContext,
    @Args('library', { description: "The id of one of the suite's libraries." }) library: string,
  ): Promise<number[]> {
    const covered = await context.batched('test-covered', run, (all) =>
      this.results.coveredBy(all),
    );
    return context.counted(ownEntry(covered, library) ?? []);
  }

  private detailsOf(run: CaseRun, context: RequestContext) {
    return context.batched('test-details', run, (all) => this.results.detailsOf(all));
  }
}
