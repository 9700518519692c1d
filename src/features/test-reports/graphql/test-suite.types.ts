import { Field, Float, Int, ObjectType } from '@nestjs/graphql';
import { JsonScalar } from '../../../api/graphql/scalars.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import type { Clause, Measurement } from '../../../contract/test-results.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { outcomeCountsOf, type CaseRun, type SuiteRun } from '../../test-cases/index.js';
import { digestOfRun } from '../result-acceptor.js';

const optional = (description: string) => ({ nullable: true, description });

@ObjectType({ isAbstract: true })
export class ResultPlace implements Omit<Measurement, 'value'> {
  @Field(() => String, { description: "A population's code, or a definition's name." })
  what!: string;
  @Field(() => String, optional('Where a Measure has several groups: its number, from 1.'))
  group?: string | undefined;
  @Field(() => String, optional('For a population within a stratum.')) stratum?: string | undefined;
}

@ObjectType('TestValue')
export class TestValueType extends ResultPlace {
  @Field(
    () => JsonScalar,
    optional('A count, the observed values, or a value. What JSON cannot say is text.'),
  )
  value!: unknown;
}

@ObjectType('DefinitionValue', { description: "A definition's value for one case." })
export class DefinitionValueType {
  @Field(() => String, { description: "The id of one of the suite's libraries." }) library!: string;
  @Field(() => String) libraryName!: string;
  @Field(() => String) name!: string;
  @Field(() => Int) line!: number;
  @Field(() => String, { description: 'As CQL would write it, on one line. A long one is cut.' })
  value!: string;
}

@ObjectType('TestDifference')
export class TestDifferenceType extends ResultPlace {
  @Field(() => JsonScalar, { nullable: true }) expected!: unknown;
  @Field(() => JsonScalar, { nullable: true }) actual!: unknown;
  @Field(() => [DefinitionValueType], {
    description: 'The one that decides it, then those behind that.',
  })
  definitions!: DefinitionValueType[];
}

@ObjectType('TestCoverage', { description: 'Of the clauses that a case could reach.' })
export class TestCoverageType {
  @Field(() => Int) covered!: number;
  @Field(() => Int) total!: number;
  @Field(() => Float, optional('Null if there is no clause.')) percent!: number | null;
}

@ObjectType('TestedClause', {
  description: 'Lines and columns count from 1, and the end is included.',
})
export class TestedClauseType implements Clause {
  @Field(() => Int) line!: number;
  @Field(() => Int) column!: number;
  @Field(() => Int) endLine!: number;
  @Field(() => Int) endColumn!: number;
  @Field(() => Boolean, { description: 'Some case has made it true, or given it a value.' })
  covered!: boolean;
}

@ObjectType('TestedLibrary', { description: 'CQL that cases can reach, as it was when they ran.' })
export class TestedLibraryType {
  @Field(() => String, { description: 'Unique in its suite.' }) id!: string;
  @Field(() => String) name!: string;
  @Field(() => String, { nullable: true }) version!: string | undefined;
  @Field(() => String, { nullable: true }) url!: string | undefined;
  @Field(() => String) cql!: string;
  @Field(() => TestCoverageType) coverage!: TestCoverageType;
  @Field(() => [TestedClauseType], {
    description: 'In the order of the text, each before those inside it.',
  })
  clauses!: TestedClauseType[];
}

@ObjectType('TestCaseResult')
export class TestCaseResultType {
  @Field(() => String) name!: string;
  @Field(() => String, {
    description: 'passed, failed, errored, or unchecked if it expects nothing.',
  })
  outcome!: string;
  @Field(() => String, optional('Why it is errored.')) error?: string | undefined;
  @Field(() => [String]) warnings!: string[];
  @Field(() => [TestValueType]) actual!: TestValueType[];
  @Field(() => [TestValueType]) expected!: TestValueType[];
  @Field(() => [TestDifferenceType]) differences!: TestDifferenceType[];
  run!: CaseRun;
}

@ObjectType('TestSuite', { description: "The results of a Library's or a Measure's test cases." })
export class TestSuiteType {
  @Field(() => Artifact) artifact!: StoredResource;
  @Field(() => Boolean, {
    description: 'The cases and results are those that its release has locked.',
  })
  locked!: boolean;
  @Field(() => String, { description: 'Of the logic and the cases. acceptTestResults takes it.' })
  digest!: string;
  @Field(() => Int) passed!: number;
  @Field(() => Int) failed!: number;
  @Field(() => Int) errored!: number;
  @Field(() => Int) unchecked!: number;
  run!: SuiteRun;
}

@ObjectType('TestProgress')
export class TestProgressType {
  @Field(() => Int) done!: number;
  @Field(() => Int, { description: '0 if nothing is running.' }) total!: number;
}

export const asSuiteType = (run: SuiteRun): TestSuiteType => ({
  ...outcomeCountsOf([run]),
  artifact: run.artifact,
  locked: run.locked,
  digest: digestOfRun(run),
  run,
});
