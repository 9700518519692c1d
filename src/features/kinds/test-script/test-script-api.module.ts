import { Module } from '@nestjs/common';
import { ApiModule } from '../../../api/api.module.js';
import { TestRunResolver } from './graphql/test-run.resolver.js';
import { RunOperation } from './rest/run.operation.js';
import { TestScriptModule } from './test-script.module.js';

@Module({
  imports: [ApiModule, TestScriptModule],
  providers: [RunOperation, TestRunResolver],
})
export class TestScriptApiModule {}
