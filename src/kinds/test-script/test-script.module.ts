import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../artifacts/artifacts.module.js';
import { DependenciesModule } from '../../dependencies/dependencies.module.js';
import { ValidationModule } from '../../validation/validation.module.js';
import { TestRuns } from './test-runs.js';

@Module({
  imports: [ArtifactsModule, DependenciesModule, ValidationModule],
  providers: [TestRuns],
  exports: [TestRuns],
})
export class TestScriptModule {}
