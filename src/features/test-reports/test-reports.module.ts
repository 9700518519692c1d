import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { ReviewModule } from '../review/index.js';
import { TestCasesModule } from '../test-cases/index.js';
import { FamilyBindings } from './family-bindings.js';
import { Impacts } from './impact/impacts.js';
import { ResultAcceptor } from './result-acceptor.js';
import { TestReports } from './test-reports.js';

const exported = [Impacts, ResultAcceptor, TestReports];

@Module({
  imports: [CoreModule, ReviewModule, TestCasesModule],
  providers: [...exported, FamilyBindings],
  exports: exported,
})
export class TestReportsModule {}
