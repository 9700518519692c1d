import { isMainThread } from 'node:worker_threads';
import { Injectable } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { GraphQLModule } from '@nestjs/graphql';
import { MercuriusDriver, type MercuriusDriverConfig } from '@nestjs/mercurius';
import type { FastifyInstance } from 'fastify';
import { buildSchema, type GraphQLSchema } from 'graphql';

/**
 * The schema takes a third of a thread's start, and most workers never need it. So on a worker,
 * Mercurius starts with a placeholder, which a second start replaces.
 */
export class DeferringDriver extends MercuriusDriver {
  private hasStarted = false;

  override generateSchema(options: MercuriusDriverConfig): Promise<GraphQLSchema> | null {
    return isMainThread || this.hasStarted
      ? super.generateSchema(options)
      : Promise.resolve(buildSchema('type Query { placeholder: Int }'));
  }

  override async start(options: MercuriusDriverConfig): Promise<void> {
    const fastify = this.httpAdapterHost.httpAdapter.getInstance<FastifyInstance>();
    if (this.hasStarted) fastify.graphql.replaceSchema(options.schema as GraphQLSchema);
    else await super.start(options);
    this.hasStarted = true;
  }
}

@Injectable()
export class SchemaLoader {
  private loading = isMainThread ? Promise.resolve() : undefined;

  constructor(private readonly modules: ModuleRef) {}

  /** Ends when this thread can run an operation. */
  load(): Promise<void> {
    return (this.loading ??= this.modules.get(GraphQLModule, { strict: false }).onModuleInit());
  }
}
