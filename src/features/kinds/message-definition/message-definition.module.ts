import { Module } from '@nestjs/common';
import { CoreModule } from '../../../core/core.module.js';
import { ComparisonModule } from '../../comparison/index.js';
import { DefinitionCatalog } from './definition-catalog.js';
import { MessageChecker } from './message-checker.js';
import { MessageDefinitionKind } from './message-definition.kind.js';

const exported = [MessageChecker];

@Module({
  imports: [CoreModule, ComparisonModule],
  providers: [...exported, DefinitionCatalog, MessageDefinitionKind],
  exports: exported,
})
export class MessageDefinitionModule {}
