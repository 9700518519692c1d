import { Field, Int, ObjectType } from '@nestjs/graphql';
import type { ArtifactSource } from '../../../../api/graphql/request-context.js';
import { Library } from './library.type.js';

@ObjectType({
  description:
    'What the compiler says about a place in the CQL. Lines and columns count from 1, and the end is included.',
})
export class CqlDiagnostic {
  @Field(() => String, { description: 'error, warning or information.' }) severity!: string;
  @Field(() => String, {
    description: 'Such as cql-syntax, cql-semantics, cql-include or cql-model.',
  })
  rule!: string;
  @Field(() => String) message!: string;
  @Field(() => Int) line!: number;
  @Field(() => Int) column!: number;
  @Field(() => Int, { nullable: true }) endLine?: number;
  @Field(() => Int, { nullable: true }) endColumn?: number;
}

@ObjectType()
export class CqlDependency {
  @Field(() => String, { description: 'model, library, valueset or codesystem.' }) kind!: string;
  @Field(() => String) name!: string;
  @Field(() => String, { nullable: true }) canonical?: string;
}

@ObjectType()
export class CqlParameter {
  @Field(() => String) name!: string;
  @Field(() => String, { description: 'in for a parameter, out for an expression.' }) use!: string;
  @Field(() => String, { description: 'As CQL writes it, such as List<FHIR.Encounter>.' })
  type!: string;
}

@ObjectType()
export class CqlCode {
  @Field(() => String, { nullable: true }) system?: string;
  @Field(() => String, { nullable: true }) version?: string;
  @Field(() => String) code!: string;
  @Field(() => String, { nullable: true }) display?: string;
}

@ObjectType()
export class CqlDataRequirement {
  @Field(() => String) type!: string;
  @Field(() => String, { nullable: true }) profile?: string;
  @Field(() => String, { nullable: true }) codePath?: string;
  @Field(() => String, { nullable: true }) valueSet?: string;
  @Field(() => [CqlCode]) codes!: CqlCode[];
}

@ObjectType()
export class Compilation {
  @Field(() => Boolean) succeeded!: boolean;
  @Field(() => [CqlDiagnostic]) diagnostics!: CqlDiagnostic[];
  @Field(() => String, { nullable: true }) elmJson?: string;
  @Field(() => String, { nullable: true }) elmXml?: string;
  @Field(() => [CqlDependency]) dependencies!: CqlDependency[];
  @Field(() => [CqlParameter]) parameters!: CqlParameter[];
  @Field(() => [CqlDataRequirement]) dataRequirements!: CqlDataRequirement[];
  @Field(() => Library, {
    nullable: true,
    description: 'The draft, if the result was saved on it.',
  })
  stored?: ArtifactSource;
}
