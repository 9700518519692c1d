import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { ComparisonModule } from './comparison.module.js';
import { FormComparer } from './form-comparer.js';
import { DifferenceResolver } from './graphql/difference.resolver.js';
import { ArtifactDiffOperation } from './rest/artifact-diff.operation.js';

@Module({
  imports: [ApiModule, ComparisonModule],
  providers: [FormComparer, ArtifactDiffOperation, DifferenceResolver],
})
export class ComparisonApiModule {}
