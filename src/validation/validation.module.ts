import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../artifacts/artifacts.module.js';
import { Validator } from './validator.js';

@Module({ imports: [ArtifactsModule], providers: [Validator], exports: [Validator] })
export class ValidationModule {}
