import { Module } from '@nestjs/common';
import { CoreModule } from '../../../core/core.module.js';
import { TestRuns } from './test-runs.js';
import { TestScriptKind } from './test-script.kind.js';

const exported = [TestRuns];

@Module({
  imports: [CoreModule],
  providers: [...exported, TestScriptKind],
  exports: exported,
})
export class TestScriptModule {}
