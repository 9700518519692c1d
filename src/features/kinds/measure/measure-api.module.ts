import { Module } from '@nestjs/common';
import { ApiModule } from '../../../api/api.module.js';
import { TestCasesModule } from '../../test-cases/index.js';
import './graphql/measure.type.js';
import { MeasureModule } from './measure.module.js';
import { EvaluateMeasureOperation } from './rest/evaluate-measure.operation.js';

@Module({
  imports: [ApiModule, MeasureModule, TestCasesModule],
  providers: [EvaluateMeasureOperation],
})
export class MeasureApiModule {}
