import { Field, Float, ObjectType } from '@nestjs/graphql';
import { JsonScalar } from '../../../../api/graphql/scalars.js';

@ObjectType()
export class TestRunAction {
  @Field(() => String, { description: 'operation or assert.' }) kind!: string;
  @Field(() => String, { description: 'Its place in the script.' }) path!: string;
  @Field(() => String, { nullable: true }) description?: string;
  @Field(() => String, { description: 'pass, warning, fail, error or skip.' }) result!: string;
  @Field(() => String, { description: 'What was expected and found, or why it was skipped.' })
  message!: string;
}

@ObjectType({ description: 'The setup, one test, or the teardown.' })
export class TestRunSection {
  @Field(() => String) name!: string;
  @Field(() => String, { nullable: true }) description?: string;
  @Field(() => String, { description: 'pass, fail or skip.' }) result!: string;
  @Field(() => Float) seconds!: number;
  @Field(() => [TestRunAction]) actions!: TestRunAction[];
}

@ObjectType()
export class TestRun {
  @Field(() => String, {
    description: 'pass, fail, or pending if nothing failed but something was skipped.',
  })
  result!: string;
  @Field(() => Float, {
    nullable: true,
    description: 'The share of the tests that passed, in percent.',
  })
  score?: number;
  @Field(() => [String]) targets!: string[];
  @Field(() => TestRunSection) setup!: TestRunSection;
  @Field(() => [TestRunSection]) tests!: TestRunSection[];
  @Field(() => TestRunSection) teardown!: TestRunSection;
  @Field(() => JsonScalar, { description: 'The TestReport.' }) report!: unknown;
}
