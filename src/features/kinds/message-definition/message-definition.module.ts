import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../../core/artifacts/artifacts.module.js';
import { BindingModule } from '../../../core/binding/binding.module.js';
import { SearchModule } from '../../../core/search/search.module.js';
import { ValidationModule } from '../../../core/validation/validation.module.js';
import { DefinitionCatalog } from './definition-catalog.js';
import { MessageChecker } from './message-checker.js';

@Module({
  imports: [ArtifactsModule, BindingModule, SearchModule, ValidationModule],
  providers: [DefinitionCatalog, MessageChecker],
  exports: [MessageChecker],
})
export class MessageDefinitionModule {}
