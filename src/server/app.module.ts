import { Module, type DynamicModule } from '@nestjs/common';
import { ApiModule } from '../api/api.module.js';
import { Database } from '../core/storage/database.js';
import type { SharedMemory } from '../core/storage/shared-memory.js';
import { Settings } from '../settings.js';
import { FastPath } from './fast-path.js';
import { Samples } from './samples.js';
import { FEATURES, ServicesModule } from './services.module.js';

@Module({ imports: [ApiModule], providers: [FastPath, Samples] })
export class AppModule {
  static async with(
    settings: Settings,
    database: Database,
    shared: SharedMemory,
  ): Promise<DynamicModule> {
    const apis = await Promise.all(FEATURES.flatMap(({ loadApi }) => loadApi?.() ?? []));
    return {
      module: AppModule,
      imports: [ServicesModule.with(settings, database, shared), ...apis],
    };
  }
}
