import { Module } from '@nestjs/common';
import { ArtifactsModule } from '../artifacts/artifacts.module.js';
import { BindingModule } from '../binding/binding.module.js';
import { Inspectors } from './inspectors.js';
import { Validator } from './validator.js';

@Module({
  imports: [ArtifactsModule, BindingModule],
  providers: [Inspectors, Validator],
  exports: [Inspectors, Validator],
})
export class ValidationModule {}
