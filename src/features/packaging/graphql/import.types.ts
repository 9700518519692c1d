import { Field, InputType, Int, ObjectType } from '@nestjs/graphql';
import type { Optional } from '../../../api/graphql/arguments.js';

@InputType({ description: 'A file, with either its text or its bytes.' })
export class FileInput {
  @Field(() => String) name!: string;
  @Field(() => String, { nullable: true }) text: Optional<string>;
  @Field(() => String, { nullable: true }) base64: Optional<string>;
}

@ObjectType()
export class FileNote {
  @Field(() => String) file!: string;
  @Field(() => String) reason!: string;
}

@ObjectType()
export class ImportReport {
  @Field(() => Int) created!: number;
  @Field(() => Int) updated!: number;
  @Field(() => Int) unchanged!: number;
  @Field(() => [FileNote]) refused!: FileNote[];
  @Field(() => [FileNote]) warnings!: FileNote[];
  @Field(() => [FileNote]) ignored!: FileNote[];
}
