import { Module } from '@nestjs/common';
import { CoreModule } from '../../../core/core.module.js';
import { LibraryModule } from '../library/index.js';
import { ExpressionCheck } from './expression-check.js';

@Module({ imports: [CoreModule, LibraryModule], providers: [ExpressionCheck] })
export class PlanDefinitionModule {}
