import { Field, ID, Int, ObjectType } from '@nestjs/graphql';

@ObjectType()
export class Webhook {
  @Field(() => ID) id!: string;
  @Field(() => String) url!: string;
  @Field(() => [String], {
    description:
      'Of submitted, commented, released and retired, and those that begin with change-set-.',
  })
  events!: string[];
  @Field(() => String) createdAt!: string;
}

@ObjectType()
export class NewWebhook extends Webhook {
  @Field(() => String, { description: 'The key of its signatures. It is not shown again.' })
  secret!: string;
}

@ObjectType()
export class WebhookDelivery {
  @Field(() => ID) id!: string;
  @Field(() => String) event!: string;
  @Field(() => Int, { description: 'Of its entry in the audit log.' }) sequence!: number;
  @Field(() => Int) attempts!: number;
  @Field(() => String, {
    nullable: true,
    description: 'Of the next attempt. Null once it is delivered or given up.',
  })
  dueAt!: string | null;
  @Field(() => String, { nullable: true }) deliveredAt!: string | null;
  @Field(() => String, { nullable: true }) lastError!: string | null;
}
