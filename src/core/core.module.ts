import { Module } from '@nestjs/common';
import { AccessModule } from './access/access.module.js';
import { ArtifactsModule } from './artifacts/artifacts.module.js';
import { BindingModule } from './binding/binding.module.js';
import { EnginePool } from './evaluation/engine-pool.js';
import { SearchModule } from './search/search.module.js';
import { ValidationModule } from './validation/validation.module.js';

const modules = [AccessModule, ArtifactsModule, BindingModule, SearchModule, ValidationModule];

/** All that a feature's services may stand on. */
@Module({
  imports: modules,
  providers: [EnginePool],
  exports: [...modules, EnginePool],
})
export class CoreModule {}
