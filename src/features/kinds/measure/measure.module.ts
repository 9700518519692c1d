import { Module } from '@nestjs/common';
import { CoreModule } from '../../../core/core.module.js';
import { ComparisonModule } from '../../comparison/index.js';
import { TestCasesModule } from '../../test-cases/index.js';
import { LibraryModule } from '../library/index.js';
import { CriteriaCheck } from './criteria-check.js';
import { MeasureLogic } from './measure-logic.js';
import { MeasureKind } from './measure.kind.js';

@Module({
  imports: [CoreModule, ComparisonModule, LibraryModule, TestCasesModule],
  providers: [CriteriaCheck, MeasureKind, MeasureLogic],
  exports: [MeasureLogic],
})
export class MeasureModule {}
