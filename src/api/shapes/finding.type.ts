import { Field, Int, ObjectType } from '@nestjs/graphql';

@ObjectType({ description: "A place in an attachment's text, counted from 1." })
export class TextPosition {
  @Field(() => Int) line!: number;
  @Field(() => Int) column!: number;
}

@ObjectType('Finding')
export class FindingType {
  @Field(() => String, { description: 'error, warning or information.' }) severity!: string;
  @Field(() => String, { description: "FHIR's issue type." }) code!: string;
  @Field(() => String, {
    nullable: true,
    description: 'The key of the rule, such as cardinality or lib-0.',
  })
  rule?: string;
  @Field(() => String, { nullable: true, description: 'The element, as FHIRPath.' }) path?: string;
  @Field(() => TextPosition, { nullable: true }) position?: TextPosition;
  @Field(() => String) message!: string;
}
