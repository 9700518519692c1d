import { Module } from '@nestjs/common';
import { CoreModule } from '../core/core.module.js';
import { GraphqlModule } from './graphql/graphql.module.js';
import { HttpModule } from './http/http.module.js';
import { RestModule } from './rest/rest.module.js';

const modules = [CoreModule, GraphqlModule, HttpModule, RestModule];

/** All that a feature's operations, controllers and resolvers may stand on. */
@Module({
  imports: modules,
  exports: modules,
})
export class ApiModule {}
