import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../../core/artifacts/artifacts.module.js';
import { BindingModule } from '../../../core/binding/binding.module.js';
import { EvidenceKind } from './evidence.kind.js';
import { LinkedVariables } from './linked-variables.js';

@Module({
  imports: [ArtifactsModule, BindingModule],
  providers: [EvidenceKind, LinkedVariables],
  exports: [LinkedVariables],
})
export class EvidenceModule {}
