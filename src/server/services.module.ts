import { Module, type DynamicModule } from '@nestjs/common';
import { ArtifactsModule } from '../core/artifacts/artifacts.module.js';
import type { Database } from '../core/storage/database.js';
import { StorageModule } from '../core/storage/storage.module.js';
import { ValidationModule } from '../core/validation/validation.module.js';
import { EvidenceModule } from '../features/kinds/evidence/evidence.module.js';
import { LibraryModule } from '../features/kinds/library/library.module.js';
import { MessageDefinitionModule } from '../features/kinds/message-definition/message-definition.module.js';
import { TestScriptModule } from '../features/kinds/test-script/test-script.module.js';
import { PackagingModule } from '../features/packaging/packaging.module.js';
import { ReviewModule } from '../features/review/review.module.js';
import type { Settings } from '../settings.js';

const features = [
  ArtifactsModule,
  EvidenceModule,
  LibraryModule,
  MessageDefinitionModule,
  PackagingModule,
  ReviewModule,
  TestScriptModule,
  ValidationModule,
];

/** The server without its APIs. The import thread runs just this, so every write hook belongs here. */
@Module({ imports: features, exports: features })
export class ServicesModule {
  static with(settings: Settings, database: Database): DynamicModule {
    return { module: ServicesModule, imports: [StorageModule.with(settings, database)] };
  }
}
