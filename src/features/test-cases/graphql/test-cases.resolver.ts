import {
  Args,
  ArgsType,
  Context,
  Field,
  ID,
  InputType,
  Mutation,
  Parent,
  Query,
  ResolveField,
  Resolver,
} from '@nestjs/graphql';
import { fhirOf, FhirVersionArgs, type Optional } from '../../../api/graphql/arguments.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { JsonScalar } from '../../../api/graphql/scalars.js';
import { Allow } from '../../../api/http/allow.js';
import { parseJson } from '../../../fhir/json-parser.js';
import { stringifyJson, type Json } from '../../../fhir/json.js';
import { Settings } from '../../../settings.js';
import { CaseRepository } from '../storage/case.repository.js';
import { parseCase } from '../test-case.js';
import { TestCases } from '../test-cases.js';
import { TestCaseContentType, TestCaseType } from './test-case.types.js';

const json = (description: string) => [() => JsonScalar, { nullable: true, description }] as const;

@InputType()
class TestPeriodInput {
  @Field(() => String) start!: string;
  @Field(() => String) end!: string;
}

@InputType({ description: 'What is left out stays as it is, and null clears it.' })
class TestCaseInput {
  @Field(() => String, { nullable: true }) description: Optional<string>;
  @Field(...json('A list of resources or a Bundle, or the JSON of either as a string.'))
  data: Optional<Json>;
  @Field(...json('A Parameters resource.')) parameters: Optional<Json>;
  @Field(() => TestPeriodInput, { nullable: true }) period: Optional<TestPeriodInput>;
  @Field(() => String, { nullable: true }) evaluatedAt: Optional<string>;
  @Field(...json('A MeasureReport, or for a Library a Parameters resource.'))
  expected: Optional<Json>;
}

@ArgsType()
class UrlArgs extends FhirVersionArgs {
  @Field(() => String, { description: 'Of a Library or a Measure, with no version.' }) url!: string;
}

@ArgsType()
class CaseArgs {
  @Field(() => ID) id!: string;
  @Field(() => String, { nullable: true, description: 'Refuse unless this is still its digest.' })
  ifMatch: Optional<string>;
}

@Resolver()
export class TestCasesResolver {
  constructor(
    private readonly cases: TestCases,
    private readonly settings: Settings,
  ) {}

  @Query(() => [TestCaseType], {
    description: "A url's present cases, in the order of their names.",
  })
  @Allow('read-tests')
  async testCases(
    @Context() context: RequestContext,
    @Args() args: UrlArgs,
  ): Promise<TestCaseType[]> {
    return context.counted(await this.cases.list(context.caller, fhirOf(args), args.url));
  }

  @Mutation(() => TestCaseType)
  @Allow('edit')
  createTestCase(
    @Context() { caller }: RequestContext,
    @Args() args: UrlArgs,
    @Args('name') name: string,
    @Args('input') input: TestCaseInput,
  ): Promise<TestCaseType> {
    return this.cases.create(caller, {
      ...this.read(input),
      fhir: fhirOf(args),
      url: args.url,
      name,
    });
  }

  @Mutation(() => TestCaseType)
  @Allow('edit')
  editTestCase(
    @Context() { caller }: RequestContext,
    @Args() { id, ifMatch }: CaseArgs,
    @Args('input') input: TestCaseInput,
  ): Promise<TestCaseType> {
    return this.cases.edit(caller, id, this.read(input), ifMatch ?? undefined);
  }

  @Mutation(() => Boolean, { description: 'A release that has locked the case keeps it.' })
  @Allow('edit')
  async deleteTestCase(
    @Context() { caller }: RequestContext,
    @Args() { id, ifMatch }: CaseArgs,
  ): Promise<boolean> {
    await this.cases.remove(caller, id, ifMatch ?? undefined);
    return true;
  }

  /** An object may have been written in the query itself, where the limits of JSON were not applied. */
  private read({ data, parameters, expected, ...plain }: TestCaseInput): object {
    const parsed = (value: Optional<Json>) =>
      value == null
        ? value
        : parseJson(
            typeof value === 'string' ? value.replace(/^\uFEFF/, '') : stringifyJson(value),
            this.settings,
          );
    return {
      ...plain,
      data: parsed(data) ?? undefined,
      parameters: parsed(parameters),
      expected: parsed(expected),
    };
  }
}

@Resolver(() => TestCaseType)
export class TestCaseContentResolver {
  constructor(private readonly repository: CaseRepository) {}

  @ResolveField(() => TestCaseContentType)
  async content(
    @Parent() source: TestCaseType,
    @Context() context: RequestContext,
  ): Promise<TestCaseContentType> {
    const body = await context.batched('test-contents', source, (all) =>
      this.repository.bodiesOf(all),
    );
    context.spendBytes(2 * body.length);
    return parseCase(body);
  }
}
