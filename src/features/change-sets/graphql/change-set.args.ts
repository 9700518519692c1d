import { ArgsType, Field, ID } from '@nestjs/graphql';
import { FhirVersionArgs, type Optional } from '../../../api/graphql/arguments.js';

const optional = { nullable: true };

@ArgsType()
export class ChangeSetArgs {
  @Field(() => ID) id!: string;
}

@ArgsType()
export class OpenChangeSetArgs extends FhirVersionArgs {
  @Field(() => String) title!: string;
  @Field(() => String, optional) description: Optional<string>;
  @Field(() => [String], optional) externals: Optional<string[]>;
  @Field(() => [String], {
    nullable: true,
    description: 'Drafts, each by its canonical or TYPE/ID.',
  })
  members: Optional<string[]>;
}

@ArgsType()
export class EditChangeSetArgs extends ChangeSetArgs {
  @Field(() => String, optional) title: Optional<string>;
  @Field(() => String, optional) description: Optional<string>;
  @Field(() => [String], optional) externals: Optional<string[]>;
}

@ArgsType()
export class ChangeSetVerdictArgs extends ChangeSetArgs {
  @Field(() => String, {
    nullable: true,
    description:
      'The approvalDigest of its review. The step is refused if anything has changed since.',
  })
  digest: Optional<string>;
}

@ArgsType()
export class ChangeSetCommentArgs extends ChangeSetArgs {
  @Field(() => ID) commentId!: string;
}
