import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../../core/artifacts/artifacts.module.js';
import { BindingModule } from '../../../core/binding/binding.module.js';
import { ValidationModule } from '../../../core/validation/validation.module.js';
import { TestRuns } from './test-runs.js';

@Module({
  imports: [ArtifactsModule, BindingModule, ValidationModule],
  providers: [TestRuns],
  exports: [TestRuns],
})
export class TestScriptModule {}
