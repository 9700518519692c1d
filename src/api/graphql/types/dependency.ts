import { Field, ObjectType } from '@nestjs/graphql';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Artifact } from './artifact.js';

@ObjectType({ description: 'Something that an artifact points at.' })
export class Dependency {
  @Field(() => String, { description: 'As written.' }) canonical!: string;
  @Field(() => [String], { description: 'The elements that name it.' }) elements!: string[];
  @Field(() => String, { description: 'Such as depends-on, composed-of or conforms-to.' })
  relation!: string;
  @Field(() => Boolean, { description: 'False if it is only cited.' }) followed!: boolean;
  @Field(() => Boolean) owned!: boolean;
  @Field(() => String, { description: 'resolved, built-in, external or missing.' }) status!: string;
  @Field(() => String, { nullable: true, description: 'The canonical of what is built in.' })
  builtIn?: string | undefined;
  @Field(() => String, {
    nullable: true,
    description: 'Why it is not bound simply to what it says.',
  })
  warning?: string | undefined;
  @Field(() => String, { nullable: true, description: 'What a pin put in its place.' }) pinned?:
    string | undefined;
  @Field(() => String, { nullable: true, description: "Why a manifest's check refuses it." })
  violation?: string | undefined;
  @Field(() => Artifact, { nullable: true, description: 'Null unless it is resolved.' }) artifact?:
    StoredResource | undefined;
  @Field(() => [Artifact], { description: 'What is held and looks like it, if it is missing.' })
  nearMisses!: StoredResource[];
}
