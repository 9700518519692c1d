import { Args, Context, ID, Mutation, Query, Resolver } from '@nestjs/graphql';
import type { Optional } from '../../../api/graphql/arguments.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { Allow } from '../../../api/http/allow.js';
import { Webhooks } from '../webhooks.js';
import { NewWebhook, Webhook, WebhookDelivery } from './webhook.types.js';

@Resolver()
export class WebhooksResolver {
  constructor(private readonly service: Webhooks) {}

  @Query(() => [Webhook])
  @Allow('manage-webhooks')
  webhooks(@Context() { caller }: RequestContext): Promise<Webhook[]> {
    return this.service.list(caller);
  }

  @Query(() => [WebhookDelivery], { description: 'The last 100, newest first.' })
  @Allow('manage-webhooks')
  webhookDeliveries(
    @Context() { caller }: RequestContext,
    @Args('id', { type: () => ID }) id: string,
  ): Promise<WebhookDelivery[]> {
    return this.service.deliveries(caller, id);
  }

  @Mutation(() => NewWebhook)
  @Allow('manage-webhooks')
  createWebhook(
    @Context() { caller }: RequestContext,
    @Args('url') url: string,
    @Args('events', { type: () => [String], nullable: true, description: 'By default, all.' })
    events: Optional<string[]>,
  ): Promise<NewWebhook> {
    return this.service.create(caller, { url, events });
  }

  @Mutation(() => Boolean)
  @Allow('manage-webhooks')
  async deleteWebhook(
    @Context() { caller }: RequestContext,
    @Args('id', { type: () => ID }) id: string,
  ): Promise<boolean> {
    await this.service.delete(caller, id);
    return true;
  }
}
