import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../artifacts/artifacts.module.js';
import { SearchModule } from '../../search/search.module.js';
import { ValidationModule } from '../../validation/validation.module.js';
import { ReferenceLookupModule } from '../reference-lookup.module.js';
import { DefinitionCatalog } from './definition-catalog.js';
import { MessageChecker } from './message-checker.js';

@Module({
  imports: [ArtifactsModule, ReferenceLookupModule, SearchModule, ValidationModule],
  providers: [DefinitionCatalog, MessageChecker],
  exports: [MessageChecker],
})
export class MessageDefinitionModule {}
