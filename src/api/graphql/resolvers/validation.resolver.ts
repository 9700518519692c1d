import { Args, Context, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { Validator } from '../../../core/validation/validator.js';
import { InvalidResource } from '../../../fhir/errors.js';
import type { Finding } from '../../../fhir/finding.js';
import type { Json } from '../../../fhir/json.js';
import { Settings } from '../../../settings.js';
import { Allow } from '../../http/allow.js';
import { FindingType } from '../../shapes/finding.type.js';
import {
  fhirOf,
  FhirVersionArgs,
  RESOURCE_ARGUMENT,
  resourceIn,
  type Optional,
} from '../arguments.js';
import { PRICES } from '../prices.js';
import { RequestContext, type ArtifactSource } from '../request-context.js';
import { JsonScalar } from '../scalars.js';
import { Artifact } from '../types/artifact.js';

const PROFILES = {
  type: () => [String],
  nullable: true,
  description: 'Profiles to check, beside those in meta.profile.',
};

@Resolver(() => Artifact)
export class ValidationResolver {
  constructor(
    private readonly validator: Validator,
    private readonly settings: Settings,
  ) {}

  @ResolveField(() => [FindingType], {
    description: 'What validation finds in it now, the worst first.',
    complexity: PRICES.validation,
  })
  async findings(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
    @Args('profiles', PROFILES) profiles: Optional<string[]>,
  ): Promise<Finding[]> {
    await context.spendOn(source);
    const resource = await context.resourceOf(source);
    return this.validator.findingsOf(context.caller, source.fhir, resource, {
      origin: { source },
      profiles: profiles ?? [],
      budget: context.fhirPathBudget,
    });
  }

  @Query(() => [FindingType], {
    description: 'Checks a resource, and stores nothing.',
    complexity: PRICES.validation,
  })
  @Allow('read')
  async validate(
    @Context() context: RequestContext,
    @Args('resource', { type: () => JsonScalar, description: RESOURCE_ARGUMENT }) given: Json,
    @Args() args: FhirVersionArgs,
    @Args('profiles', PROFILES) profiles: Optional<string[]>,
  ): Promise<readonly Finding[]> {
    try {
      const resource = resourceIn(given, fhirOf(args), this.settings);
      return await this.validator.findingsOf(context.caller, fhirOf(args), resource, {
        profiles: profiles ?? [],
        budget: context.fhirPathBudget,
      });
    } catch (error) {
      if (error instanceof InvalidResource) return error.findings;
      throw error;
    }
  }
}
