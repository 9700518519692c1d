import { Args, Context, ID, Query, Resolver, ArgsType } from '@nestjs/graphql';
import {
  fhirOf,
  FhirVersionArgs,
  RESOURCE_ARGUMENT,
  resourceIn,
  type Optional,
  given,
  WithOptions,
} from '../../../../api/graphql/arguments.js';
import { PRICES } from '../../../../api/graphql/prices.js';
import { RequestContext } from '../../../../api/graphql/request-context.js';
import { JsonScalar } from '../../../../api/graphql/scalars.js';
import { Allow } from '../../../../api/http/allow.js';
import { ResourceReader } from '../../../../core/artifacts/resource-reader.js';
import { InvalidResource } from '../../../../fhir/errors.js';
import { isError } from '../../../../fhir/finding.js';
import type { Json } from '../../../../fhir/json.js';
import { Settings } from '../../../../settings.js';
import { CHECK_OPTIONS } from '../check-options.js';
import { MessageChecker } from '../message-checker.js';
import { MessageCheck } from './message-check.types.js';
import { MessageDefinition } from './message-definition.type.js';

const DEFINITION = {
  type: () => ID,
  nullable: true,
  description:
    "A MessageDefinition's id. By default, the one that the header names, else the one for its event.",
};

@ArgsType()
class CheckMessageArgs extends WithOptions(FhirVersionArgs, CHECK_OPTIONS) {}

@Resolver(() => MessageDefinition)
export class MessageResolver {
  constructor(
    private readonly checker: MessageChecker,
    private readonly reader: ResourceReader,
    private readonly settings: Settings,
  ) {}

  @Query(() => MessageCheck, {
    description: 'Checks a message Bundle, and stores nothing.',
    complexity: PRICES.validation,
  })
  @Allow('read')
  async checkMessage(
    @Context() { caller }: RequestContext,
    @Args('message', { type: () => JsonScalar, description: RESOURCE_ARGUMENT }) message: Json,
    @Args('definitionId', DEFINITION) id: Optional<string>,
    @Args() args: CheckMessageArgs,
  ): Promise<MessageCheck> {
    const fhir = fhirOf(args);
    const definition =
      id == null
        ? undefined
        : await this.reader.read(caller, { fhir, type: 'MessageDefinition', id });
    try {
      const check = await this.checker.check(
        caller,
        fhir,
        resourceIn(message, fhir, this.settings),
        definition,
        given(args),
      );
      return { ...check, valid: !check.findings.some(isError) };
    } catch (error) {
      if (error instanceof InvalidResource) return { valid: false, findings: [...error.findings] };
      throw error;
    }
  }
}
