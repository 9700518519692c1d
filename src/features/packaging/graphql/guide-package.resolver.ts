import { Context, Field, ObjectType, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import { RequestContext, type ArtifactSource } from '../../../api/graphql/request-context.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import { Registry } from '../registry/registry.js';

@ObjectType({ description: 'One version of a package in the registry at /packages.' })
class RegistryPackage {
  @Field(() => String) name!: string;
  @Field(() => String) version!: string;
  @Field(() => String) publishedAt!: string;
}

@Resolver(() => Artifact)
export class GuidePackageResolver {
  constructor(private readonly registry: Registry) {}

  @ResolveField(() => RegistryPackage, {
    nullable: true,
    description: 'Of an ImplementationGuide: the package of this version, if the registry has it.',
  })
  async guidePackage(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<RegistryPackage | undefined> {
    if (source.type !== 'ImplementationGuide') return undefined;
    return this.registry.packageOfGuide(context.caller, await context.resourceOf(source));
  }
}
