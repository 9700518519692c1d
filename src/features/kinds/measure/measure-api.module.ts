import { Module } from '@nestjs/common';
import { ApiModule } from '../../../api/api.module.js';
import './graphql/measure.type.js';
import { MeasureModule } from './measure.module.js';

@Module({
  imports: [ApiModule, MeasureModule],
})
export class MeasureApiModule {}
