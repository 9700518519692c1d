import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../../core/artifacts/artifacts.module.js';
import { Differ } from './artifact-comparer.js';

@Module({ imports: [ArtifactsModule], providers: [Differ], exports: [Differ] })
export class ComparisonModule {}
