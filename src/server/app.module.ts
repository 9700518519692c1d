import { Global, Module, type DynamicModule } from '@nestjs/common';
import { ApiModule } from '../api/api.module.js';
import { Database } from '../core/storage/database.js';
import { ImportWorkerEntry } from '../features/packaging/index.js';
import { Settings } from '../settings.js';
import { FastPath } from './fast-path.js';
import { IMPORT_WORKER } from './import-worker.js';
import { Samples } from './samples.js';
import { FEATURES, ServicesModule } from './services.module.js';

@Global()
@Module({
  imports: [ApiModule],
  providers: [FastPath, Samples, { provide: ImportWorkerEntry, useValue: IMPORT_WORKER }],
  exports: [ImportWorkerEntry],
})
export class AppModule {
  static async with(settings: Settings, database: Database): Promise<DynamicModule> {
    const apis = await Promise.all(FEATURES.flatMap(({ loadApi }) => loadApi?.() ?? []));
    return { module: AppModule, imports: [ServicesModule.with(settings, database), ...apis] };
  }
}
