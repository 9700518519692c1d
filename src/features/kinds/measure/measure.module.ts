import { Module } from '@nestjs/common';
import { CoreModule } from '../../../core/core.module.js';
import { ComparisonModule } from '../../comparison/index.js';
import { CriteriaCheck } from './criteria-check.js';
import { MeasureKind } from './measure.kind.js';

@Module({
  imports: [CoreModule, ComparisonModule],
  providers: [CriteriaCheck, MeasureKind],
})
export class MeasureModule {}
