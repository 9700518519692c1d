import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../artifacts/artifacts.module.js';
import { ValidationModule } from '../../validation/validation.module.js';
import { ReferenceLookupModule } from '../reference-lookup.module.js';
import { TestRuns } from './test-runs.js';

@Module({
  imports: [ArtifactsModule, ReferenceLookupModule, ValidationModule],
  providers: [TestRuns],
  exports: [TestRuns],
})
export class TestScriptModule {}
