import {
  Args,
  ArgsType,
  Context,
  Field,
  ID,
  InputType,
  Mutation,
  Query,
  Resolver,
} from '@nestjs/graphql';
import { fhirOf, FhirVersionArgs, type Optional } from '../../../../api/graphql/arguments.js';
import { PRICES } from '../../../../api/graphql/prices.js';
import { RequestContext } from '../../../../api/graphql/request-context.js';
import { Allow } from '../../../../api/http/allow.js';
import { ResourceReader } from '../../../../core/artifacts/resource-reader.js';
import { scoreOf } from '../test-report.js';
import { TestRuns } from '../test-runs.js';
import { TestRun } from './test-run.types.js';
import { TestScript } from './test-script.type.js';

@InputType()
class TestVariableInput {
  @Field(() => String) name!: string;
  @Field(() => String) value!: string;
}

@ArgsType()
class RunArgs extends FhirVersionArgs {
  @Field(() => ID) id!: string;

  @Field(() => [String], {
    description: "The FHIR base to test: one for each of the script's destinations.",
  })
  targets!: string[];

  @Field(() => [TestVariableInput], { nullable: true })
  variables: Optional<TestVariableInput[]>;

  @Field(() => String, {
    nullable: true,
    description: "A bearer token for the first target. The caller's own is never sent on.",
  })
  targetToken: Optional<string>;
}

@Resolver(() => TestScript)
export class TestRunResolver {
  constructor(
    private readonly runs: TestRuns,
    private readonly reader: ResourceReader,
  ) {}

  @Query(() => [String], {
    description: 'The bases that this caller may run a TestScript against.',
  })
  @Allow('read')
  testTargets(@Context() { caller }: RequestContext): readonly string[] {
    return this.runs.targetsFor(caller);
  }

  @Mutation(() => TestRun, {
    description: 'Runs a TestScript from the server.',
    complexity: PRICES.tests,
  })
  @Allow('run-tests')
  async runTestScript(
    @Context() { caller }: RequestContext,
    @Args() args: RunArgs,
  ): Promise<TestRun> {
    const script = await this.reader.read(caller, {
      fhir: fhirOf(args),
      type: 'TestScript',
      id: args.id,
    });
    const run = await this.runs.run(caller, script, {
      targets: args.targets,
      variables: new Map(args.variables?.map(({ name, value }) => [name, value])),
      targetToken: args.targetToken ?? undefined,
    });
    return { ...run, targets: [...run.targets], score: scoreOf(run) };
  }
}
