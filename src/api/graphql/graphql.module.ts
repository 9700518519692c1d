import { Module } from '@nestjs/common';
import { GraphQLModule } from '@nestjs/graphql';
import type { MercuriusDriverConfig } from '@nestjs/mercurius';
import { CoreModule } from '../../core/core.module.js';
import { beginLargeWork } from '../../fhir/work/request-scope.js';
import { Settings } from '../../settings.js';
import { HttpModule } from '../http/http.module.js';
import { ArtifactConnections } from './artifact-connections.js';
import { withElementTypes } from './element-types.js';
import { GraphqlController, type OperationContext } from './graphql.controller.js';
import { demandWithinLimits, PARSE_OPTIONS } from './limits.js';
import { isLookup } from './lookups.js';
import { hasSeveralMutations } from './request.js';
import { AccessResolver } from './resolvers/access.resolver.js';
import { ArtifactResolver } from './resolvers/artifact.resolver.js';
import { ConnectionResolver, CountsResolver } from './resolvers/connection.resolver.js';
import { DependenciesResolver, LockResolver } from './resolvers/dependencies.resolver.js';
import { GraphResolver } from './resolvers/graph.resolver.js';
import { HistoryResolver } from './resolvers/history.resolver.js';
import { LookupResolver } from './resolvers/lookup.resolver.js';
import { SearchResolver } from './resolvers/search.resolver.js';
import { TypeDefinitionsResolver } from './resolvers/type-definitions.resolver.js';
import { ValidationResolver } from './resolvers/validation.resolver.js';
import { WriteResolver } from './resolvers/write.resolver.js';
import { DeferringDriver, SchemaLoader } from './schema-loader.js';
import { GenericArtifact, KIND_TYPES } from './types/artifact.js';

const optionsFor = (settings: Settings): Omit<MercuriusDriverConfig, 'driver'> => ({
  autoSchemaFile: true,
  // Nest's check runs a whole introspection query. Mercurius validates the schema anyway.
  buildSchemaOptions: { orphanedTypes: [...KIND_TYPES.values(), GenericArtifact], skipCheck: true },
  inheritResolversFromInterfaces: true,
  transformSchema: withElementTypes,
  routes: false,
  graphiql: false,
  errorHandler: false,
  errorFormatter: (execution) => ({ statusCode: 200, response: execution }),
  graphql: { parseOptions: PARSE_OPTIONS },
  hooks: {
    preExecution: (schema, document, context, variables) => {
      const operation = context as typeof context & OperationContext;
      demandWithinLimits(schema, document, variables, operation.operationName, settings);
      // After its first commit it could not move, however large a later one proved.
      if (hasSeveralMutations(document, operation.operationName)) beginLargeWork();
      operation.isLookup = isLookup(document);
    },
  },
});

@Module({
  imports: [
    GraphQLModule.forRootAsync<MercuriusDriverConfig>({
      driver: DeferringDriver,
      inject: [Settings],
      useFactory: optionsFor,
    }),
    CoreModule,
    HttpModule,
  ],
  controllers: [GraphqlController],
  providers: [
    AccessResolver,
    ArtifactConnections,
    ArtifactResolver,
    ConnectionResolver,
    CountsResolver,
    DependenciesResolver,
    GraphResolver,
    HistoryResolver,
    LockResolver,
    LookupResolver,
    SchemaLoader,
    SearchResolver,
    TypeDefinitionsResolver,
    ValidationResolver,
    WriteResolver,
  ],
  exports: [ArtifactConnections],
})
export class GraphqlModule {}
