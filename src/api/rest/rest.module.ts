import { Module } from '@nestjs/common';
import { AccessModule } from '../../core/access/access.module.js';
import { ArtifactsModule } from '../../core/artifacts/artifacts.module.js';
import { SearchModule } from '../../core/search/search.module.js';
import { PackagingModule } from '../../features/packaging/packaging.module.js';
import { PackagesController } from '../../features/packaging/rest/packages.controller.js';
import { ReviewModule } from '../../features/review/review.module.js';
import { WebhooksController } from '../../features/webhooks/rest/webhooks.controller.js';
import { WebhooksModule } from '../../features/webhooks/webhooks.module.js';
import { HttpModule } from '../http/http.module.js';
import { BundleEntries } from './bundles.js';
import { AuditController } from './controllers/audit.controller.js';
import { DocsController } from './controllers/docs.controller.js';
import { HealthController } from './controllers/health.controller.js';
import { MetricsController } from './controllers/metrics.controller.js';
import { TokensController } from './controllers/tokens.controller.js';
import { FhirEndpoint } from './fhir-endpoint.js';
import { ResourcePresenter } from './resource-presenter.js';
import { Router } from './router.js';
import { TransactionRunner } from './transaction/transaction.js';

@Module({
  imports: [
    WebhooksModule,
    AccessModule,
    ArtifactsModule,
    HttpModule,
    PackagingModule,
    ReviewModule,
    SearchModule,
  ],
  controllers: [
    AuditController,
    DocsController,
    HealthController,
    MetricsController,
    PackagesController,
    TokensController,
    WebhooksController,
  ],
  providers: [BundleEntries, FhirEndpoint, ResourcePresenter, Router, TransactionRunner],
})
export class RestModule {}
