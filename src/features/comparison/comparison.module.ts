import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { ArtifactComparer } from './artifact-comparer.js';
import { KindComparisons } from './kind-comparisons.js';

const exported = [ArtifactComparer, KindComparisons];

@Module({
  imports: [CoreModule],
  providers: exported,
  exports: exported,
})
export class ComparisonModule {}
