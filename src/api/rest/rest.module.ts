import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { HttpModule } from '../http/http.module.js';
import { BundleEntries } from './bundles.js';
import { ComputedResources } from './computed-resources.js';
import { AuditController } from './controllers/audit.controller.js';
import { DocsController } from './controllers/docs.controller.js';
import { HealthController } from './controllers/health.controller.js';
import { MetricsController } from './controllers/metrics.controller.js';
import { TokensController } from './controllers/tokens.controller.js';
import { FhirEndpoint } from './fhir-endpoint.js';
import { GraphqlOperation } from './fhir-graphql/graphql.operation.js';
import { BatchInteraction } from './interactions/batch.js';
import { HistoryInteraction } from './interactions/history.js';
import { MetadataInteraction } from './interactions/metadata.js';
import { PatchInteraction } from './interactions/patch.js';
import { ReadInteractions } from './interactions/read.js';
import { SearchInteraction } from './interactions/search.js';
import { WriteInteractions } from './interactions/write.js';
import { OperationRoutes } from './operation-route.js';
import { CompareVersionsOperation } from './operations/compare-versions.operation.js';
import { CurrentCanonicalOperation } from './operations/current-canonical.operation.js';
import { DataRequirementsOperation } from './operations/data-requirements.operation.js';
import { DependenciesOperation } from './operations/dependencies.operation.js';
import { LockOperation } from './operations/lock.operation.js';
import { ResolveOperation } from './operations/resolve.operation.js';
import { ValidateOperation } from './operations/validate.operation.js';
import { VersionsOperation } from './operations/versions.operation.js';
import { ResourcePresenter } from './resource-presenter.js';
import { Router } from './router.js';
import { TransactionRunner } from './transaction/transaction.js';

// A CapabilityStatement lists the interactions in this order.
const interactions = [
  MetadataInteraction,
  ReadInteractions,
  SearchInteraction,
  HistoryInteraction,
  WriteInteractions,
  PatchInteraction,
  BatchInteraction,
];

const operations = [
  CompareVersionsOperation,
  CurrentCanonicalOperation,
  DataRequirementsOperation,
  DependenciesOperation,
  GraphqlOperation,
  LockOperation,
  ResolveOperation,
  ValidateOperation,
  VersionsOperation,
];

const shared = [BundleEntries, ComputedResources, ResourcePresenter];

@Module({
  imports: [CoreModule, HttpModule],
  controllers: [
    AuditController,
    DocsController,
    HealthController,
    MetricsController,
    TokensController,
  ],
  providers: [
    ...interactions,
    ...operations,
    ...shared,
    FhirEndpoint,
    OperationRoutes,
    Router,
    TransactionRunner,
  ],
  exports: shared,
})
export class RestModule {}
