import { Module, type DynamicModule } from '@nestjs/common';
import { Settings } from '../../settings.js';
import { Database } from './database.js';
import { Markers } from './markers.js';
import { SharedMemory } from './shared-memory.js';

@Module({})
export class StorageModule {
  static with(settings: Settings, database: Database, shared = new SharedMemory()): DynamicModule {
    return {
      module: StorageModule,
      global: true,
      providers: [
        { provide: Settings, useValue: settings },
        { provide: Database, useValue: database },
        { provide: SharedMemory, useValue: shared },
        Markers,
      ],
      exports: [Settings, Database, SharedMemory, Markers],
    };
  }
}
