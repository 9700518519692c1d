import { Module, type DynamicModule } from '@nestjs/common';
import { Settings } from '../../settings.js';
import { Database } from './database.js';
import { Markers } from './markers.js';

@Module({})
export class StorageModule {
  static with(settings: Settings, database: Database): DynamicModule {
    return {
      module: StorageModule,
      global: true,
      providers: [
        { provide: Settings, useValue: settings },
        { provide: Database, useValue: database },
        Markers,
      ],
      exports: [Settings, Database, Markers],
    };
  }
}
