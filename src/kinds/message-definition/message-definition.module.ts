import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../artifacts/artifacts.module.js';
import { DependenciesModule } from '../../dependencies/dependencies.module.js';
import { SearchModule } from '../../search/search.module.js';
import { ValidationModule } from '../../validation/validation.module.js';
import { DefinitionCatalog } from './definition-catalog.js';
import { MessageChecker } from './message-checker.js';

@Module({
  imports: [ArtifactsModule, DependenciesModule, SearchModule, ValidationModule],
  providers: [DefinitionCatalog, MessageChecker],
  exports: [MessageChecker],
})
export class MessageDefinitionModule {}
