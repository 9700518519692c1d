import { Field, Int, ObjectType } from '@nestjs/graphql';
import { Artifact } from '../../../../api/graphql/types/artifact.js';
import type { StoredResource } from '../../../../core/artifacts/stored-resource.js';

const KIND = 'include, codesystem, valueset, code, concept, parameter, expression or function.';
const START = 'An offset into the text, from 0, in UTF-16 code units.';
const END = 'The offset just after it.';

@ObjectType({ description: 'A declaration that a name in CQL means.' })
export class CqlTarget {
  @Field(() => Artifact, { description: 'The Library that declares it, at the bound version.' })
  library!: StoredResource;
  @Field(() => String, {
    nullable: true,
    description: 'What the CQL calls that Library. Null for its own declarations.',
  })
  include: string | undefined;
  @Field(() => String, { description: KIND }) kind!: string;
  @Field(() => String) name!: string;
  @Field(() => Int) line!: number;
  @Field(() => String, { description: 'Its first 400 characters.' }) excerpt!: string;
  @Field(() => Boolean, { description: 'That Library declares the name more than once.' })
  isOverloaded!: boolean;
}

@ObjectType({ description: 'A name in CQL that means a declaration.' })
export class CqlLink {
  @Field(() => Int, { description: START }) start!: number;
  @Field(() => Int, { description: END }) end!: number;
  @Field(() => [CqlTarget], {
    description: 'Several if a fluent call fits functions of several Libraries.',
  })
  targets!: CqlTarget[];
}

@ObjectType()
export class CqlDeclaration {
  @Field(() => String, { description: KIND }) kind!: string;
  @Field(() => String, { description: 'Of an include, what it is called.' }) name!: string;
  @Field(() => Int) line!: number;
  @Field(() => Int) endLine!: number;
  @Field(() => Int, { description: `Of its name. ${START}` }) start!: number;
  @Field(() => Int, { description: END }) end!: number;
  @Field(() => String, {
    nullable: true,
    description:
      'Of an include, a value set or a code system: resolved, built-in, external or missing.',
  })
  status: string | undefined;
  @Field(() => Artifact, { nullable: true, description: 'What it is bound to, if resolved.' })
  artifact: StoredResource | undefined;
}

@ObjectType({ description: "A Library's CQL and what its names mean, read without compiling." })
export class CqlIndex {
  @Field(() => String) text!: string;
  @Field(() => [CqlDeclaration]) declarations!: CqlDeclaration[];
  @Field(() => [CqlLink]) links!: CqlLink[];
}

@ObjectType({ description: 'A place that uses a CQL declaration.' })
export class CqlUse {
  @Field(() => Artifact) artifact!: StoredResource;
  @Field(() => String, {
    nullable: true,
    description: 'The declaration that it is in, or the title or code of the element.',
  })
  within: string | undefined;
  @Field(() => Int, { nullable: true, description: 'If it is in CQL.' }) line?: number;
  @Field(() => String, { nullable: true, description: 'If it is in an element.' }) path?: string;
  @Field(() => Boolean, { description: "False if the call may mean another Library's function." })
  isCertain!: boolean;
}

@ObjectType({ description: 'An Expression element in CQL, such as the criteria of a population.' })
export class CqlExpression {
  @Field(() => String) path!: string;
  @Field(() => String, { description: 'The same place, as a JSON Pointer.' }) pointer!: string;
  @Field(() => String) text!: string;
  @Field(() => [CqlLink]) links!: CqlLink[];
}
