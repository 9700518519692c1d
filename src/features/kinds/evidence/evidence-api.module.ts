import { Module } from '@nestjs/common';
import { ApiModule } from '../../../api/api.module.js';
import { EvidenceModule } from './evidence.module.js';
import { EvidenceResolver, VariableLinkResolver } from './graphql/evidence.resolver.js';
import { SummaryOperation } from './rest/summary.operation.js';

@Module({
  imports: [ApiModule, EvidenceModule],
  providers: [EvidenceResolver, SummaryOperation, VariableLinkResolver],
})
export class EvidenceApiModule {}
