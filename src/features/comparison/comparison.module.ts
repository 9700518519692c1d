import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../core/artifacts/artifacts.module.js';
import { ArtifactComparer } from './artifact-comparer.js';

@Module({ imports: [ArtifactsModule], providers: [ArtifactComparer], exports: [ArtifactComparer] })
export class ComparisonModule {}
