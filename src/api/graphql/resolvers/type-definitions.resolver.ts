import { Context, Field, ObjectType, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import { definitionsOf } from '../../../fhir/definitions.js';
import { visitElements } from '../../../fhir/elements.js';
import { RequestContext, type ArtifactSource } from '../request-context.js';
import { Artifact } from '../types/artifact.js';

@ObjectType()
class DefinedElement {
  @Field(() => String, { description: 'Without the [x] of a choice.' }) name!: string;
  @Field(() => [String], { description: 'A backbone element has its path as its type.' })
  types!: string[];
  @Field(() => Boolean) isChoice!: boolean;
  @Field(() => String, { nullable: true, description: "HL7's short description." }) short?: string;
}

@ObjectType({ description: 'A resource type, a data type or a backbone element.' })
class TypeDefinition {
  @Field(() => String) name!: string;
  @Field(() => [DefinedElement], { description: "In HL7's order." }) elements!: DefinedElement[];
}

@Resolver(() => Artifact)
export class TypeDefinitionsResolver {
  @ResolveField(() => [TypeDefinition], {
    description: "HL7's definition of each type that occurs in it, except the primitive ones.",
  })
  async typeDefinitions(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<TypeDefinition[]> {
    const definitions = definitionsOf(source.fhir);
    const types = new Set<string>();
    context.spendBytes(source.size);
    visitElements(await context.resourceOf(source), source.fhir, ({ type }) => types.add(type));
    return [...types]
      .filter((type) => !definitions.isPrimitive(type))
      .map((name) => {
        const members = [...definitions.structureOf(name).members.values()];
        const elements = context.counted([...new Set(members.map(({ element }) => element))]);
        return { name, elements: elements.map((it) => ({ ...it, isChoice: it.choice === true })) };
      });
  }
}
