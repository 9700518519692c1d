import { Field, Int, ObjectType } from '@nestjs/graphql';
import type { StoredResource } from '../../../../core/artifacts/stored-resource.js';
import { Library } from './library.type.js';

@ObjectType()
export class ModelElement {
  @Field(() => String) name!: string;
  @Field(() => String, {
    nullable: true,
    description: 'As CQL writes it, such as List<FHIR.Identifier>.',
  })
  type!: string | null;
}

@ObjectType()
export class ModelType {
  @Field(() => String) name!: string;
  @Field(() => String, { nullable: true }) namespace!: string | null;
  @Field(() => String, { nullable: true }) baseType!: string | null;
  @Field(() => String, { nullable: true }) label!: string | null;
  @Field(() => String, { nullable: true }) identifier!: string | null;
  @Field(() => Boolean) retrievable!: boolean;
  @Field(() => String, { nullable: true }) primaryCodePath!: string | null;
  @Field(() => [ModelElement]) elements!: ModelElement[];
}

@ObjectType({
  description: 'A CQL data model. Its name and version are those inside the document.',
})
export class ModelInfo {
  @Field(() => String) name!: string;
  @Field(() => Int) typeCount!: number;
  @Field(() => Library) library!: StoredResource;
}
