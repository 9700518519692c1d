import { Args, Context, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { fhirOf, FhirVersionArgs, type Optional } from '../../../../api/graphql/arguments.js';
import { RequestContext, type ArtifactSource } from '../../../../api/graphql/request-context.js';
import { Allow } from '../../../../api/http/allow.js';
import { NotFound } from '../../../../fhir/errors.js';
import { folded } from '../../../../fhir/text/folding.js';
import { isNamed } from '../models/model-info.js';
import type { HeldModel } from '../models/model-info.repository.js';
import { ModelInfos } from '../models/model-infos.js';
import { Library } from './library.type.js';
import { ModelInfo, ModelType } from './model-info.types.js';

const text = (description: string) => ({ type: () => String, nullable: true, description });

@Resolver(() => ModelInfo)
export class ModelInfoResolver {
  constructor(private readonly models: ModelInfos) {}

  @Query(() => ModelInfo, { nullable: true })
  @Allow('read')
  async modelInfo(
    @Context() { caller }: RequestContext,
    @Args('name') name: string,
    @Args('version', text('By default, the latest.')) version: Optional<string>,
    @Args() args: FhirVersionArgs,
    @Args('url', text('The Library to take it from, if several hold it.')) url: Optional<string>,
  ): Promise<HeldModel | undefined> {
    try {
      return await this.models.find(caller, fhirOf(args), {
        name,
        version: version ?? undefined,
        url: url ?? undefined,
      });
    } catch (error) {
      if (error instanceof NotFound) return undefined;
      throw error;
    }
  }

  @ResolveField(() => String, { nullable: true })
  version(@Parent() model: HeldModel): string | null {
    return model.version || null;
  }

  @ResolveField(() => [ModelType])
  async types(
    @Parent() model: HeldModel,
    @Context() context: RequestContext,
    @Args('name', text("Exactly this type, with or without the model's name before it."))
    name: Optional<string>,
    @Args('search', text('Those whose name holds this, ignoring case.')) search: Optional<string>,
  ): Promise<ModelType[]> {
    const types = await this.models.typesOf(model, () => context.bytesOf(model.library));
    const matches = (type: ModelType) =>
      (name == null || isNamed(type, name, model.name)) &&
      (!search || folded(type.name).includes(folded(search)));
    return context.counted(types.filter(matches));
  }
}

@Resolver(() => Library)
export class LibraryModelResolver {
  constructor(private readonly models: ModelInfos) {}

  @ResolveField(() => ModelInfo, {
    nullable: true,
    description: 'The ModelInfo document that it holds, if any.',
  })
  async modelInfo(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<HeldModel | undefined> {
    return source.contained
      ? undefined
      : context.batched('models', source, (libraries) => this.models.heldBy(libraries));
  }
}
