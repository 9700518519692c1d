import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { TestCaseContentResolver, TestCasesResolver } from './graphql/test-cases.resolver.js';
import { TestCasesController } from './rest/test-cases.controller.js';
import { TestCasesModule } from './test-cases.module.js';

@Module({
  imports: [ApiModule, TestCasesModule],
  controllers: [TestCasesController],
  providers: [TestCasesResolver, TestCaseContentResolver],
})
export class TestCasesApiModule {}
