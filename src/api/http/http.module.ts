import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD, DiscoveryModule } from '@nestjs/core';
import { AccessModule } from '../../core/access/access.module.js';
import { ArtifactsModule } from '../../core/artifacts/artifacts.module.js';
import { PermissionGuard } from './allow.js';
import { DeclaredRoutes } from './declared-routes.js';
import { DecoratedMethods } from './decorated-methods.js';
import { Log } from './log.js';
import { LookupCache } from './lookup-cache.js';
import { Metrics } from './metrics.js';
import { OutcomeFilter } from './outcome.filter.js';
import { PagesController } from './pages.controller.js';

@Module({
  imports: [AccessModule, ArtifactsModule, DiscoveryModule],
  controllers: [PagesController],
  providers: [
    DeclaredRoutes,
    DecoratedMethods,
    Log,
    LookupCache,
    Metrics,
    { provide: APP_GUARD, useClass: PermissionGuard },
    { provide: APP_FILTER, useClass: OutcomeFilter },
  ],
  exports: [DecoratedMethods, LookupCache, DeclaredRoutes, Log, Metrics],
})
export class HttpModule {}
