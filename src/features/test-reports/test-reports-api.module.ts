import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { ReviewModule } from '../review/index.js';
import { TestCasesModule } from '../test-cases/index.js';
import { TestCaseResultResolver, TestSuiteResolver } from './graphql/test-suite.resolver.js';
import {
  ArtifactTestsResolver,
  ChangeSetTestsResolver,
} from './graphql/tested-subjects.resolver.js';
import { TestsController } from './rest/tests.controller.js';
import { TestReportsModule } from './test-reports.module.js';

@Module({
  imports: [ApiModule, ReviewModule, TestCasesModule, TestReportsModule],
  controllers: [TestsController],
  providers: [
    ArtifactTestsResolver,
    ChangeSetTestsResolver,
    TestCaseResultResolver,
    TestSuiteResolver,
  ],
})
export class TestReportsApiModule {}
