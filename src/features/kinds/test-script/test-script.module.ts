import { Module } from '@nestjs/common';
import { CoreModule } from '../../../core/core.module.js';
import { TestRuns } from './test-runs.js';

const exported = [TestRuns];

@Module({
  imports: [CoreModule],
  providers: exported,
  exports: exported,
})
export class TestScriptModule {}
