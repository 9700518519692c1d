import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../artifacts/artifacts.module.js';
import { ReferenceLookupModule } from '../reference-lookup.module.js';
import { EvidenceKind } from './evidence.kind.js';
import { LinkedVariables } from './linked-variables.js';

@Module({
  imports: [ArtifactsModule, ReferenceLookupModule],
  providers: [EvidenceKind, LinkedVariables],
  exports: [LinkedVariables],
})
export class EvidenceModule {}
