import { Field, ObjectType } from '@nestjs/graphql';
import { JsonScalar } from '../../../api/graphql/scalars.js';

const KIND = { description: 'added, removed or changed.' };

@ObjectType()
export class ElementChange {
  @Field(() => String, { description: "Indexes are the target's, but for what was removed." })
  path!: string;
  @Field(() => String, KIND) kind!: string;
  @Field(() => JsonScalar, { nullable: true }) before?: unknown;
  @Field(() => JsonScalar, { nullable: true }) after?: unknown;
  @Field(() => String, {
    nullable: true,
    description: 'For an attachment that is text: a unified diff.',
  })
  lines?: string;
}

@ObjectType()
export class ModelChange {
  @Field(() => String, KIND) kind!: string;
  @Field(() => String) type!: string;
  @Field(() => String, { nullable: true, description: 'Null for a change of the type as a whole.' })
  element?: string;
  @Field(() => String, { nullable: true, description: "An element's type, or a type's base type." })
  before?: string | null;
  @Field(() => String, { nullable: true }) after?: string | null;
}

@ObjectType('Difference', { description: 'The changes that lead from a source to a target.' })
export class DifferenceType {
  @Field(() => [ElementChange]) changes!: ElementChange[];
  @Field(() => [ModelChange]) modelChanges!: ModelChange[];
  @Field(() => Boolean, {
    description: 'Judged from the older to the newer, whichever is the source.',
  })
  breaking!: boolean;
  @Field(() => [String]) breakingChanges!: string[];
  @Field(() => Boolean, {
    description: 'It looks breaking, while the version numbers say that it is not.',
  })
  understated!: boolean;
}

@ObjectType()
export class AttachmentText {
  @Field(() => String, { nullable: true }) contentType!: string | undefined;
  @Field(() => String, { nullable: true, description: 'Null unless it is text of a wanted type.' })
  text!: string | undefined;
}
