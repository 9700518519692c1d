import { Module, type DynamicModule } from '@nestjs/common';
import { GraphqlModule } from '../api/graphql/graphql.module.js';
import { HttpModule } from '../api/http/http.module.js';
import { RestModule } from '../api/rest/rest.module.js';
import { AccessModule } from '../core/access/access.module.js';
import type { Database } from '../core/storage/database.js';
import { CatalogueModule } from '../features/catalogue/catalogue.module.js';
import type { Settings } from '../settings.js';
import { FastPath } from './fast-path.js';
import { Samples } from './samples.js';
import { ServicesModule } from './services.module.js';

@Module({
  imports: [AccessModule, HttpModule, GraphqlModule, RestModule, CatalogueModule],
  providers: [FastPath, Samples],
})
export class AppModule {
  static with(settings: Settings, database: Database): DynamicModule {
    return { module: AppModule, imports: [ServicesModule.with(settings, database)] };
  }
}
