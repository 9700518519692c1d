import { Module, type DynamicModule } from '@nestjs/common';
import { CoreModule } from '../core/core.module.js';
import { CORE_ENTITIES } from '../core/entities.js';
import { Database } from '../core/storage/database.js';
import type { SharedMemory } from '../core/storage/shared-memory.js';
import { StorageModule } from '../core/storage/storage.module.js';
import type { Feature } from '../features/feature.js';
import { Settings } from '../settings.js';
import * as features from './features.js';

export const FEATURES: readonly Feature[] = Object.values(features);

export const ENTITIES = [...CORE_ENTITIES, ...FEATURES.flatMap(({ entities = [] }) => entities)];

const modules = [CoreModule, ...FEATURES.flatMap(({ services }) => services ?? [])];

/** The server without its APIs. `canonry check` runs just this. */
@Module({ imports: modules, exports: modules })
export class ServicesModule {
  static with(settings: Settings, database: Database, shared?: SharedMemory): DynamicModule {
    return { module: ServicesModule, imports: [StorageModule.with(settings, database, shared)] };
  }
}
