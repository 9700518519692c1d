import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { ReviewModule } from '../review/index.js';
import { TestCasesModule } from '../test-cases/index.js';
import { Impacts } from './impact/impacts.js';
import { ResultAcceptor } from './result-acceptor.js';
import { TestReports } from './test-reports.js';

const exported = [Impacts, ResultAcceptor, TestReports];

@Module({
  imports: [CoreModule, ReviewModule, TestCasesModule],
  providers: exported,
  exports: exported,
})
export class TestReportsModule {}
