import { Field, ObjectType } from '@nestjs/graphql';
import type { ArtifactSource } from '../../../../api/graphql/request-context.js';
import { FindingType } from '../../../../api/shapes/finding.type.js';
import { MessageDefinition } from './message-definition.type.js';

@ObjectType()
export class MessageCheck {
  @Field(() => Boolean, { description: 'Whether no finding is an error.' }) valid!: boolean;
  @Field(() => MessageDefinition, {
    nullable: true,
    description: 'The one that the message was held to.',
  })
  definition?: ArtifactSource;
  @Field(() => [FindingType], { description: 'The worst first.' }) findings!: FindingType[];
}
