import { Module } from '@nestjs/common';
import { GraphQLModule } from '@nestjs/graphql';
import { MercuriusDriver, type MercuriusDriverConfig } from '@nestjs/mercurius';
import { AccessModule } from '../../core/access/access.module.js';
import { ArtifactsModule } from '../../core/artifacts/artifacts.module.js';
import { BindingModule } from '../../core/binding/binding.module.js';
import { SearchModule } from '../../core/search/search.module.js';
import { ValidationModule } from '../../core/validation/validation.module.js';
import { ComparisonModule } from '../../features/comparison/comparison.module.js';
import { DifferenceResolver } from '../../features/comparison/graphql/difference.resolver.js';
import {
  LibraryModelResolver,
  ModelInfoResolver,
} from '../../features/kinds/library/graphql/model-info.resolver.js';
import { LibraryModule } from '../../features/kinds/library/library.module.js';
import { LifecycleResolver } from '../../features/lifecycle/graphql/lifecycle.resolver.js';
import { PackagingModule } from '../../features/packaging/packaging.module.js';
import { CommentsResolver } from '../../features/review/graphql/comments.resolver.js';
import { GatesResolver, ReviewResolver } from '../../features/review/graphql/review.resolver.js';
import { ReviewModule } from '../../features/review/review.module.js';
import { WebhooksResolver } from '../../features/webhooks/graphql/webhooks.resolver.js';
import { WebhooksModule } from '../../features/webhooks/webhooks.module.js';
import { Settings } from '../../settings.js';
import { HttpModule } from '../http/http.module.js';
import { withElementTypes } from './element-types.js';
import { GraphqlController, type OperationContext } from './graphql.controller.js';
import { KindsGraphqlModule } from './kinds/kinds.module.js';
import { demandWithinLimits } from './limits.js';
import { isLookup } from './lookups.js';
import { AccessResolver } from './resolvers/access.resolver.js';
import { ArtifactResolver } from './resolvers/artifact.resolver.js';
import { ConnectionResolver, CountsResolver } from './resolvers/connection.resolver.js';
import { DependenciesResolver, LockResolver } from './resolvers/dependencies.resolver.js';
import { LookupResolver } from './resolvers/lookup.resolver.js';
import { SearchResolver } from './resolvers/search.resolver.js';
import { ValidationResolver } from './resolvers/validation.resolver.js';
import { WriteResolver } from './resolvers/write.resolver.js';
import { ARTIFACT_TYPES } from './types/artifact.js';

// Validating a document takes time that grows with the square of its fields.
const MAX_TOKENS = 5000;

const optionsFor = (settings: Settings): Omit<MercuriusDriverConfig, 'driver'> => ({
  autoSchemaFile: true,
  buildSchemaOptions: { orphanedTypes: ARTIFACT_TYPES },
  inheritResolversFromInterfaces: true,
  transformSchema: withElementTypes,
  routes: false,
  graphiql: false,
  errorHandler: false,
  errorFormatter: (execution) => ({ statusCode: 200, response: execution }),
  graphql: { parseOptions: { maxLexicalTokens: MAX_TOKENS } },
  hooks: {
    preExecution: (schema, document, context, variables) => {
      const operation = context as typeof context & OperationContext;
      demandWithinLimits(schema, document, variables, operation.operationName, settings);
      operation.isLookup = isLookup(document);
    },
  },
});

@Module({
  imports: [
    GraphQLModule.forRootAsync<MercuriusDriverConfig>({
      driver: MercuriusDriver,
      inject: [Settings],
      useFactory: optionsFor,
    }),
    AccessModule,
    ArtifactsModule,
    BindingModule,
    HttpModule,
    KindsGraphqlModule,
    LibraryModule,
    PackagingModule,
    ReviewModule,
    SearchModule,
    ValidationModule,
    ComparisonModule,
    WebhooksModule,
  ],
  controllers: [GraphqlController],
  providers: [
    AccessResolver,
    ArtifactResolver,
    CommentsResolver,
    ConnectionResolver,
    CountsResolver,
    DependenciesResolver,
    LockResolver,
    LibraryModelResolver,
    LookupResolver,
    ModelInfoResolver,
    ReviewResolver,
    SearchResolver,
    ValidationResolver,
    WriteResolver,
    DifferenceResolver,
    GatesResolver,
    LifecycleResolver,
    WebhooksResolver,
  ],
})
export class GraphqlModule {}
