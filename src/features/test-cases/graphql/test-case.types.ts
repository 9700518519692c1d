import { Field, ID, ObjectType } from '@nestjs/graphql';
import { JsonScalar } from '../../../api/graphql/scalars.js';
import type { Resource } from '../../../fhir/json.js';
import { ElementChange } from '../../comparison/graphql/difference.types.js';

const optional = (description: string) => ({ nullable: true, description });

@ObjectType('TestPeriod')
export class TestPeriodType {
  @Field(() => String) start!: string;
  @Field(() => String) end!: string;
}

@ObjectType('TestCaseContent', {
  description: 'All that a test case says, beside its description.',
})
export class TestCaseContentType {
  @Field(() => [JsonScalar], { description: 'One Patient, and what is known of that patient.' })
  data!: Resource[];
  @Field(() => JsonScalar, optional("A Parameters resource, with values for the CQL's parameters."))
  parameters?: Resource | undefined;
  @Field(() => TestPeriodType, optional('The measurement period.')) period?:
    TestPeriodType | undefined;
  @Field(() => String, optional('What Now() gives.')) evaluatedAt?: string | undefined;
  @Field(() => JsonScalar, optional('A MeasureReport, or for a Library a Parameters resource.'))
  expected?: Resource | undefined;
  @Field(() => [String], optional('Why some of its files could not be read.')) faults?:
    string[] | undefined;
}

@ObjectType('TestCase', { description: 'It belongs to the url of a Library or a Measure.' })
export class TestCaseType {
  @Field(() => ID, optional('Null for a case as a release has locked it.')) id?: string | undefined;
  @Field(() => String) name!: string;
  @Field(() => String, optional('Markdown.')) description?: string | null | undefined;
  @Field(() => String, { description: 'Of its description and its content.' }) digest!: string;
  @Field(() => String, optional("In its guide's folder, if it was pushed.")) file?:
    string | null | undefined;
}

@ObjectType('ExpectationChange', { description: 'Null stands for no expectation.' })
export class ExpectationChangeType {
  @Field(() => String, { description: 'A population or a definition.' }) what!: string;
  @Field(() => String, { nullable: true }) before!: string | null;
  @Field(() => String, { nullable: true }) after!: string | null;
}

@ObjectType('CaseChange', { description: 'How a test case differs from that of the last release.' })
export class CaseChangeType {
  @Field(() => String) name!: string;
  @Field(() => String, { nullable: true }) description!: string | null;
  @Field(() => String, { description: 'added, changed or removed.' }) change!: string;
  @Field(() => [ExpectationChangeType]) expectations!: ExpectationChangeType[];
  @Field(() => [ElementChange], { description: 'Of a changed case: all else that differs.' })
  changes!: ElementChange[];
}
