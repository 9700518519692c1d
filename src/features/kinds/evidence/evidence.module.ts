import { Module } from '@nestjs/common';
import { CoreModule } from '../../../core/core.module.js';
import { EvidenceKind } from './evidence.kind.js';
import { LinkedVariables } from './linked-variables.js';

const exported = [LinkedVariables];

@Module({
  imports: [CoreModule],
  providers: [...exported, EvidenceKind],
  exports: exported,
})
export class EvidenceModule {}
